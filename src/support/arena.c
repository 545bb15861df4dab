#include "support/arena.h"

#include <sys/mman.h>

#include "support/os/resources.h"

enum { FIRST_CHUNK = 512 * 1024, HUGE_PAGE = 2 * 1024 * 1024, DOUBLINGS = 8 };

static ArenaChunk *add_chunk(Arena *arena, size_t needed) {
    size_t count = BUFFER_COUNT(&arena->chunks, ArenaChunk);
    size_t size = (size_t)FIRST_CHUNK << (count < DOUBLINGS / 2 ? 2 * count : DOUBLINGS);
    if (size < needed + arena->skew) size = (needed + arena->skew + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (!buffer_reserve(&arena->chunks, sizeof(ArenaChunk))) return NULL;
    char *base = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (base == MAP_FAILED) return NULL;
#ifdef MADV_HUGEPAGE
    if (size >= HUGE_PAGE) madvise(base, size, arena->sparse ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
#endif
    ArenaChunk *chunk = buffer_extend(&arena->chunks, sizeof *chunk);
    *chunk = (ArenaChunk){base, size, arena->skew};
    return chunk;
}

void *arena_allocate(Arena *arena, size_t size) {
    size = (size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    size_t count = BUFFER_COUNT(&arena->chunks, ArenaChunk);
    ArenaChunk *chunk = count ? (ArenaChunk *)arena->chunks.data + count - 1 : NULL;
    if (!chunk || chunk->size - chunk->used < size) chunk = add_chunk(arena, size);
    if (!chunk) return NULL;
    chunk->used += size;
    return chunk->base + chunk->used - size;
}

void arena_free(Arena *arena) {
    const ArenaChunk *chunks = arena->chunks.data;
    for (size_t i = 0; i < BUFFER_COUNT(&arena->chunks, ArenaChunk); i++)
        munmap(chunks[i].base, chunks[i].size);
    buffer_free(&arena->chunks);
}

size_t arena_used(const Arena *arena) {
    const ArenaChunk *chunks = arena->chunks.data;
    size_t used = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&arena->chunks, ArenaChunk); i++) used += chunks[i].used;
    return used;
}

static size_t resident_pages(const ArenaChunk *chunk, size_t page) {
    unsigned char states[256];
    size_t count = 0;
    for (size_t done = 0, step; done < chunk->used; done += step) {
        step = chunk->used - done < sizeof states * page ? chunk->used - done : sizeof states * page;
        if (mincore(chunk->base + done, step, states) != 0) break;
        for (size_t i = 0; i * page < step; i++) count += states[i] & 1;
    }
    return count;
}

size_t arena_resident(const Arena *arena) {
    const ArenaChunk *chunks = arena->chunks.data;
    size_t page = resources_page_size(), pages = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&arena->chunks, ArenaChunk); i++)
        pages += resident_pages(&chunks[i], page);
    return pages * page;
}
