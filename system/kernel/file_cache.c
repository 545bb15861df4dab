#include <string.h>

#include "agent.h"

static Copy *copies;

// The link to that file's copy, or the list's end.
static Copy **find(nop_word number) {
    Copy **link = &copies;
    while (*link && (*link)->number != number) link = &(*link)->next;
    return link;
}

Copy *copy_use(const File *file) {
    Copy **link = find(file->number);
    if (!*link) {
        *link = allocate(sizeof(Copy) + file->entry.size);
        if (!*link) return NULL;
        **link = (Copy){.number = file->number, .size = file->entry.size, .source = file->holder};
    }
    (*link)->users++;
    return *link;
}

void copy_leave(Copy *copy) {
    if (--copy->users) return;
    *find(copy->number) = copy->next;
    release(copy, sizeof(Copy) + copy->size);
}

void copy_advance(Copy *copy) {
    if (copy->loaded < copy->size)
        post(copy->source, FETCH, nop_self(POST_PORT), copy->number, (int32_t)copy->loaded, NULL, 0);
    else
        post_reply(copy->keeper, 0);
}

void copy_take_chunk(const Message *reply) {
    Copy *copy = *find(reply->id);
    memcpy((char *)copy->words + copy->loaded, reply->bytes, (size_t)reply->value);
    copy->loaded += (nop_word)reply->value;
    copy_advance(copy);
}

void copy_serve_chunk(const Message *fetch) {
    const Copy *copy = *find(fetch->id);
    nop_word offset = (nop_word)fetch->value, size = copy && offset < copy->size ? copy->size - offset : 0;
    if (size > OS_CHUNK) size = OS_CHUNK;
    post(fetch->reply, REPLY, 0, fetch->id, (int32_t)size,
         size ? &copy->words[offset / sizeof(nop_word)] : NULL, size);
}
