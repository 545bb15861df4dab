#include "sim/machine/io/journal.h"

#include <stdlib.h>
#include <string.h>

CodeSite code_site(const Word *memory, uint32_t ip, uint32_t lc0) {
    CodeSite site = {.ip = ip, .lc0 = lc0};
    for (uint32_t i = 0, address = ip / 4 - 1; i < SITE_WORDS; i++, address++)
        if (address < MEMORY_WORDS) site.words[i] = memory[address];
    return site;
}

void journal_add(Buffer *journal, const Entry *entry, const void *bytes) {
    Entry *added = buffer_extend(journal, entry_size(entry));
    if (!added) return;
    memset(added, 0, entry_size(entry));
    *added = *entry;
    if (bytes) memcpy(added + 1, bytes, entry->value);
}

static int compare_entries(const void *first, const void *second) {
    const Entry *a = *(const Entry *const *)first, *b = *(const Entry *const *)second;
    if (a->tick != b->tick) return a->tick < b->tick ? -1 : 1;
    if (a->processor != b->processor) return a->processor < b->processor ? -1 : 1;
    return a < b ? -1 : a > b;
}

bool journal_drain(Buffer *journal, EntryReader *read, void *context) {
    Buffer index = {0};
    for (size_t offset = 0; offset < journal->size;) {
        const Entry *entry = (const Entry *)((const char *)journal->data + offset);
        buffer_append(&index, &entry, sizeof(const Entry *));
        offset += entry_size(entry);
    }
    const Entry **entries = index.data;
    size_t count = BUFFER_COUNT(&index, const Entry *);
    if (count > 1) qsort(entries, count, sizeof(const Entry *), compare_entries);
    for (size_t i = 0; i < count; i++) read(context, entries[i]);
    bool whole = !index.failed && !journal->failed;
    buffer_free(&index);
    journal->size = 0;
    return whole;
}
