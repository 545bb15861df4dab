#include "support/intern.h"

#include <stdlib.h>
#include <string.h>

typedef struct Entry {
    char *text;
    size_t length;
} Entry;

uint64_t hash_bytes(const void *bytes, size_t size) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < size; i++) hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3;
    return hash;
}

static Entry *entry_at(const InternTable *names, uint32_t number) {
    return (Entry *)names->entries.data + number;
}

// The slot that holds the string, or the empty one where it belongs.
static uint32_t *slot_for(const InternTable *names, const char *text, size_t length) {
    for (size_t at = hash_bytes(text, length) >> 16;; at++) {
        uint32_t *slot = &names->slots[at & (names->slot_count - 1)];
        if (!*slot) return slot;
        const Entry *entry = entry_at(names, *slot - 1);
        if (entry->length == length && memcmp(entry->text, text, length) == 0) return slot;
    }
}

static bool grow(InternTable *names) {
    size_t slot_count = names->slot_count ? 2 * names->slot_count : 256;
    uint32_t *slots = calloc(slot_count, sizeof *slots);
    if (!slots) return false;
    free(names->slots);
    names->slots = slots;
    names->slot_count = slot_count;
    for (uint32_t i = 0; i < intern_count(names); i++)
        *slot_for(names, entry_at(names, i)->text, entry_at(names, i)->length) = i + 1;
    return true;
}

uint32_t intern_add(InternTable *names, const char *text, size_t length) {
    if (intern_count(names) >= names->slot_count / 2 && !grow(names)) return NO_NAME;
    uint32_t *slot = slot_for(names, text, length);
    if (*slot) return *slot - 1;
    Entry entry = {calloc(length + 1, 1), length};
    if (!entry.text || !buffer_append(&names->entries, &entry, sizeof entry)) {
        free(entry.text);
        return NO_NAME;
    }
    memcpy(entry.text, text, length);
    *slot = intern_count(names);
    return *slot - 1;
}

uint32_t intern_find(const InternTable *names, const char *text, size_t length) {
    return names->slots ? *slot_for(names, text, length) - 1 : NO_NAME;
}

const char *intern_text(const InternTable *names, uint32_t number) {
    return number == NO_NAME ? NULL : entry_at(names, number)->text;
}

uint32_t intern_count(const InternTable *names) {
    return (uint32_t)BUFFER_COUNT(&names->entries, Entry);
}

void intern_free(InternTable *names) {
    for (uint32_t i = 0; i < intern_count(names); i++) free(entry_at(names, i)->text);
    buffer_free(&names->entries);
    free(names->slots);
    *names = (InternTable){0};
}
