// Zeroed memory that is handed out piece by piece and given back all at once.
// Pages cost nothing until they are touched. All zeros is an empty arena.
#ifndef SUPPORT_ARENA_H
#define SUPPORT_ARENA_H

#include "support/buffer.h"

enum { CACHE_LINE = 64 };

typedef struct ArenaChunk {
    char *base;
    size_t size, used;
} ArenaChunk;

typedef struct Arena {
    Buffer chunks; // of ArenaChunk; only the last one grows
    size_t skew;   // bytes left unused at the start of each chunk
    bool sparse;   // most pages will never be touched, so huge ones would waste memory
} Arena;

// Aligned to a cache line; NULL when the host refuses.
void *arena_allocate(Arena *arena, size_t size);
void arena_free(Arena *arena);

// The bytes that have been handed out, and those of them whose pages are in the host's memory.
size_t arena_used(const Arena *arena);
size_t arena_resident(const Arena *arena);

#endif
