#include "sim/network/snapshot.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "support/resources.h"

// These pages are smaller than the host's, because a busy processor changes a little in many places.
enum { PAGE_BYTES = 1024, PAGE_CELLS = PAGE_BYTES / sizeof(uint64_t), ARENAS = 2 };

typedef uint64_t __attribute__((may_alias)) Cell;

typedef struct Page {
    size_t users;
    Cell cells[PAGE_CELLS];
} Page;

// The used part of an arena's chunk.
typedef struct ChunkCopy {
    size_t used;
    Page **pages; // NULL stands for zeros
} ChunkCopy;

typedef struct ArenaCopy {
    ChunkCopy *chunks;
    size_t count;
} ArenaCopy;

struct Snapshot {
    ArenaCopy arenas[ARENAS];
    size_t extent;

    // What changes outside the arenas.
    RunState run;
    Counters counters;
    Halt halt;
    uint64_t activity;
    uint32_t busy;
    bool unhandled_fault;
};

static const Cell zeros[PAGE_CELLS];

// Pages include the gaps that AddressSanitizer guards, so memcmp and memcpy will not do.
#define WHOLE_PAGES __attribute__((no_sanitize("address")))

WHOLE_PAGES static bool cells_differ(const Cell *first, const Cell *second) {
    Cell difference = 0;
    for (size_t i = 0; i < PAGE_CELLS; i++) difference |= first[i] ^ second[i];
    return difference != 0;
}

WHOLE_PAGES static void cells_update(Cell *to, const Cell *from) {
    for (size_t i = 0; i < PAGE_CELLS; i++)
        if (to[i] != from[i]) to[i] = from[i];
}

static size_t pages_in(size_t bytes) {
    return (bytes + PAGE_BYTES - 1) / PAGE_BYTES;
}

static Cell *live_page(const ArenaChunk *chunk, size_t number) {
    return (Cell *)chunk->base + number * PAGE_CELLS;
}

static Arena *live_arena(const Network *network, size_t number) {
    PartitionState *state = &network->partitions[0].state;
    return number ? &state->memory : &state->objects;
}

static bool copy_page(const Cell *live, Page *like, Page **copy, size_t *bytes) {
    if (like && !cells_differ(live, like->cells)) {
        *copy = like;
    } else if (cells_differ(live, zeros)) {
        *copy = calloc(1, sizeof(Page));
        if (!*copy) return false;
        cells_update((*copy)->cells, live);
        *bytes += sizeof(Page);
    }
    if (*copy) (*copy)->users++;
    return true;
}

static bool copy_chunk(const ArenaChunk *chunk, const ChunkCopy *like, ChunkCopy *copy, size_t *bytes) {
    size_t count = pages_in(chunk->used), shared = like ? pages_in(like->used) : 0;
    copy->pages = calloc(count + 1, sizeof(Page *));
    if (!copy->pages) return false;
    copy->used = chunk->used;
    *bytes += count * sizeof(Page *);
    for (size_t i = 0; i < count; i++)
        if (!copy_page(live_page(chunk, i), i < shared ? like->pages[i] : NULL, &copy->pages[i], bytes))
            return false;
    return true;
}

static bool copy_arena(const Arena *arena, const ArenaCopy *like, ArenaCopy *copy, size_t *bytes) {
    size_t count = BUFFER_COUNT(&arena->chunks, ArenaChunk);
    copy->chunks = calloc(count + 1, sizeof(ChunkCopy));
    if (!copy->chunks) return false;
    copy->count = count;
    for (size_t i = 0; i < count; i++)
        if (!copy_chunk((const ArenaChunk *)arena->chunks.data + i,
                        like && i < like->count ? &like->chunks[i] : NULL, &copy->chunks[i], bytes))
            return false;
    return true;
}

Snapshot *snapshot_take(const Network *network, const Snapshot *like, size_t *bytes) {
    const Partition *partition = &network->partitions[0];
    Snapshot *snapshot = malloc(sizeof *snapshot);
    if (!snapshot) return NULL;
    *snapshot = (Snapshot){.run = network->run,
                           .counters = partition->state.counters,
                           .halt = partition->state.halt,
                           .activity = partition->activity,
                           .busy = partition->busy,
                           .unhandled_fault = partition->state.unhandled_fault};
    for (size_t number = 0; number < ARENAS; number++) {
        ArenaCopy *copy = &snapshot->arenas[number];
        if (!copy_arena(live_arena(network, number), like ? &like->arenas[number] : NULL, copy, bytes)) {
            snapshot_free(snapshot, bytes);
            return NULL;
        }
        for (size_t i = 0; i < copy->count; i++) snapshot->extent += pages_in(copy->chunks[i].used);
    }
    return snapshot;
}

static void free_chunk(ChunkCopy *copy, size_t *bytes) {
    for (size_t i = 0; i < pages_in(copy->used); i++) {
        if (!copy->pages[i] || --copy->pages[i]->users) continue;
        free(copy->pages[i]);
        *bytes -= sizeof(Page);
    }
    free(copy->pages);
    *bytes -= pages_in(copy->used) * sizeof(Page *);
}

void snapshot_free(Snapshot *snapshot, size_t *bytes) {
    for (ArenaCopy *copy = snapshot->arenas; copy < snapshot->arenas + ARENAS; copy++) {
        for (size_t i = 0; i < copy->count; i++) free_chunk(&copy->chunks[i], bytes);
        free(copy->chunks);
    }
    free(snapshot);
}

// What was handed out later must be zero again. The host takes back its whole pages, which does that.
static void restore_chunk(ArenaChunk *chunk, const ChunkCopy *copy) {
    size_t host_page = resources_page_size(), kept = (copy->used + host_page - 1) / host_page * host_page;
    if (chunk->used > kept && madvise(chunk->base + kept, chunk->used - kept, MADV_DONTNEED) != 0)
        kept = chunk->used;
    for (size_t i = 0; i < pages_in(kept); i++) {
        const Page *page = copy->pages && i < pages_in(copy->used) ? copy->pages[i] : NULL;
        const Cell *cells = page ? page->cells : zeros;
        if (cells_differ(live_page(chunk, i), cells)) cells_update(live_page(chunk, i), cells);
    }
    chunk->used = copy->used;
}

// Chunks that came later stay mapped, though empty, because later snapshots point into them.
static void restore_arena(Arena *arena, const ArenaCopy *copy) {
    const ChunkCopy empty = {.used = arena->skew};
    for (size_t i = 0; i < BUFFER_COUNT(&arena->chunks, ArenaChunk); i++)
        restore_chunk((ArenaChunk *)arena->chunks.data + i, i < copy->count ? &copy->chunks[i] : &empty);
}

void snapshot_restore(Network *network, const Snapshot *snapshot) {
    Partition *partition = &network->partitions[0];
    for (size_t number = 0; number < ARENAS; number++)
        restore_arena(live_arena(network, number), &snapshot->arenas[number]);
    network->run = snapshot->run;
    partition->state.counters = snapshot->counters;
    partition->state.halt = snapshot->halt;
    partition->state.unhandled_fault = snapshot->unhandled_fault;
    partition->activity = snapshot->activity;
    partition->busy = snapshot->busy;
}

size_t snapshot_extent(const Snapshot *snapshot) {
    return snapshot->extent;
}
