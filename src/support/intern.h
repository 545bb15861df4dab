// A set of strings, each numbered in the order of its first arrival. All zeros is an empty set.
#ifndef SUPPORT_INTERN_H
#define SUPPORT_INTERN_H

#include "support/buffer.h"

#define NO_NAME UINT32_MAX

typedef struct Names {
    Buffer entries;
    uint32_t *slots; // open addressing: an entry's number plus one, or 0
    size_t slot_count;
} Names;

// The number of the string, which is added if new. NO_NAME means that memory ran out.
uint32_t names_add(Names *names, const char *text, size_t length);

// The number of the string, or NO_NAME.
uint32_t names_find(const Names *names, const char *text, size_t length);

// A terminated copy that lives as long as the set; NULL for NO_NAME.
const char *names_text(const Names *names, uint32_t number);
uint32_t names_count(const Names *names);
void names_free(Names *names);

// 64-bit FNV-1a.
uint64_t hash_bytes(const void *bytes, size_t size);

#endif
