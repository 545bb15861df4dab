#include <string.h>

#include "agent.h"

static CachedFile *cache;

// The link to that file's copy, or the list's end.
static CachedFile **find(nop_word number) {
    CachedFile **link = &cache;
    while (*link && (*link)->number != number) link = &(*link)->next;
    return link;
}

CachedFile *file_cache_use(const File *file) {
    CachedFile **link = find(file->number);
    if (!*link) {
        *link = allocate(sizeof(CachedFile) + file->entry.size);
        if (!*link) return NULL;
        **link = (CachedFile){.number = file->number, .size = file->entry.size, .source = file->holder};
    }
    if ((*link)->size != file->entry.size) return NULL;
    (*link)->users++;
    return *link;
}

void file_cache_leave(CachedFile *cached) {
    if (--cached->users) return;
    *find(cached->number) = cached->next;
    release(cached, sizeof(CachedFile) + cached->size);
}

void file_cache_advance(CachedFile *cached) {
    if (cached->loaded < cached->size)
        ipc_send(cached->source, FETCH, nop_self(IPC_PORT), cached->number, (int32_t)cached->loaded, NULL, 0);
    else
        ipc_reply(cached->keeper, 0);
}

void file_cache_take_chunk(const Message *reply) {
    CachedFile *cached = *find(reply->id);
    if (!cached || !reply->value || (nop_word)reply->value > cached->size - cached->loaded) return;
    memcpy((char *)cached->words + cached->loaded, reply->bytes, (size_t)reply->value);
    cached->loaded += (nop_word)reply->value;
    file_cache_advance(cached);
}

void file_cache_serve_chunk(const Message *fetch) {
    const CachedFile *cached = *find(fetch->id);
    nop_word offset = (nop_word)fetch->value,
             size = cached && offset < cached->size ? cached->size - offset : 0;
    if (size > OS_CHUNK) size = OS_CHUNK;
    ipc_send(fetch->reply, REPLY, 0, fetch->id, (int32_t)size,
             size ? &cached->words[offset / sizeof(nop_word)] : NULL, size);
}
