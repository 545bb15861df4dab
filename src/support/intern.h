// A set of strings, each numbered in the order of its first arrival. All zeros is an empty set.
#ifndef SUPPORT_INTERN_H
#define SUPPORT_INTERN_H

#include "support/buffer.h"

#define NO_NAME UINT32_MAX

typedef struct InternTable {
    Buffer entries;
    uint32_t *slots; // open addressing: an entry's number plus one, or 0
    size_t slot_count;
} InternTable;

// The number of the string, which is added if new. NO_NAME means that memory ran out.
uint32_t intern_add(InternTable *names, const char *text, size_t length);

// The number of the string, or NO_NAME.
uint32_t intern_find(const InternTable *names, const char *text, size_t length);

// A terminated copy that lives as long as the set; NULL for NO_NAME.
const char *intern_text(const InternTable *names, uint32_t number);
uint32_t intern_count(const InternTable *names);
void intern_free(InternTable *names);

// 64-bit FNV-1a.
uint64_t hash_bytes(const void *bytes, size_t size);

#endif
