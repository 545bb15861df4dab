#include "sim/network/snapshot.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "support/assert.h"
#include "support/os/page_map.h"
#include "support/os/resources.h"

// These pages are smaller than the host's, because a busy processor changes a little in many places.
enum { PAGE_BYTES = 1024, PAGE_CELLS = PAGE_BYTES / sizeof(uint64_t), ARENAS = 2 };
enum { UNTOUCHED_PER_PAGE = 16 }; // that take as long to pass over as one takes to compare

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

typedef struct PartitionCopy {
    ArenaCopy arenas[ARENAS];

    // What changes outside the arenas.
    Counters counters;
    Halt halt;
    uint64_t activity;
    uint32_t busy;
    bool unhandled_fault;
} PartitionCopy;

struct Snapshot {
    RunState run;
    size_t extent;
    unsigned partition_count;
    PartitionCopy partitions[];
};

static const Cell zeros[PAGE_CELLS];

// Pages include the gaps that AddressSanitizer guards, so memcmp and memcpy will not do.
#define WHOLE_PAGES __attribute__((no_sanitize("address")))

WHOLE_PAGES static bool cells_differ(const Cell *first, const Cell *second) {
    if (first == second) return false;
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

// Most pages of a large network were never touched, and on some hosts even reading one allocates it.
static const Cell *page_to_read(PageMap *map, const ArenaChunk *chunk, size_t number) {
    return page_map_is_untouched(map, live_page(chunk, number)) ? zeros : live_page(chunk, number);
}

static Arena *live_arena(Partition *partition, size_t number) {
    return number ? &partition->state.memory : &partition->state.objects;
}

// The work of taking a snapshot.
typedef struct Copier {
    PageMap map;
    size_t *bytes;
    size_t extent;
} Copier;

static bool copy_page(Copier *copier, const Cell *live, Page *like, Page **copy) {
    if (like && !cells_differ(live, like->cells)) {
        *copy = like;
    } else if (cells_differ(live, zeros)) {
        *copy = calloc(1, sizeof(Page));
        if (!*copy) return false;
        cells_update((*copy)->cells, live);
        *copier->bytes += sizeof(Page);
    }
    if (*copy) (*copy)->users++;
    copier->extent += live != zeros;
    return true;
}

static bool copy_chunk(Copier *copier, const ArenaChunk *chunk, const ChunkCopy *like, ChunkCopy *copy) {
    size_t count = pages_in(chunk->used), shared = like ? pages_in(like->used) : 0;
    copy->pages = calloc(count + 1, sizeof(Page *));
    if (!copy->pages) return false;
    copy->used = chunk->used;
    *copier->bytes += count * sizeof(Page *);
    copier->extent += count / UNTOUCHED_PER_PAGE;
    for (size_t i = 0; i < count; i++)
        if (!copy_page(copier, page_to_read(&copier->map, chunk, i), i < shared ? like->pages[i] : NULL,
                       &copy->pages[i]))
            return false;
    return true;
}

static bool copy_arena(Copier *copier, const Arena *arena, const ArenaCopy *like, ArenaCopy *copy) {
    size_t count = BUFFER_COUNT(&arena->chunks, ArenaChunk);
    copy->chunks = calloc(count + 1, sizeof(ChunkCopy));
    if (!copy->chunks) return false;
    copy->count = count;
    for (size_t i = 0; i < count; i++)
        if (!copy_chunk(copier, (const ArenaChunk *)arena->chunks.data + i,
                        like && i < like->count ? &like->chunks[i] : NULL, &copy->chunks[i]))
            return false;
    return true;
}

static bool copy_partition(Copier *copier, Partition *partition, const PartitionCopy *like,
                           PartitionCopy *copy) {
    ASSERT(!partition->state.transits.size && !partition->mailbox.incoming.size &&
           !partition->state.journal.size);
    *copy = (PartitionCopy){.counters = partition->state.counters,
                            .halt = partition->state.halt,
                            .activity = partition->activity,
                            .busy = partition->busy,
                            .unhandled_fault = partition->state.unhandled_fault};
    for (size_t number = 0; number < ARENAS; number++)
        if (!copy_arena(copier, live_arena(partition, number), like ? &like->arenas[number] : NULL,
                        &copy->arenas[number]))
            return false;
    return true;
}

Snapshot *snapshot_take(const Network *network, const Snapshot *like, size_t *bytes) {
    Snapshot *snapshot = calloc(1, sizeof *snapshot + network->partition_count * sizeof(PartitionCopy));
    if (!snapshot) return NULL;
    snapshot->run = network->run;
    snapshot->partition_count = network->partition_count;
    Copier copier = {.bytes = bytes};
    page_map_open(&copier.map);
    bool whole = true;
    for (unsigned i = 0; whole && i < network->partition_count; i++)
        whole = copy_partition(&copier, &network->partitions[i], like ? &like->partitions[i] : NULL,
                               &snapshot->partitions[i]);
    page_map_close(&copier.map);
    snapshot->extent = copier.extent;
    if (whole) return snapshot;
    snapshot_free(snapshot, bytes);
    return NULL;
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

static void free_arena(ArenaCopy *copy, size_t *bytes) {
    for (size_t i = 0; i < copy->count; i++) free_chunk(&copy->chunks[i], bytes);
    free(copy->chunks);
}

void snapshot_free(Snapshot *snapshot, size_t *bytes) {
    for (unsigned i = 0; i < snapshot->partition_count; i++)
        for (size_t number = 0; number < ARENAS; number++)
            free_arena(&snapshot->partitions[i].arenas[number], bytes);
    free(snapshot);
}

// What was handed out later must be zero again. The host takes back its whole pages, which does that.
static void restore_chunk(PageMap *map, ArenaChunk *chunk, const ChunkCopy *copy) {
    size_t host_page = resources_page_size(), kept = (copy->used + host_page - 1) / host_page * host_page;
    if (chunk->used > kept && madvise(chunk->base + kept, chunk->used - kept, MADV_DONTNEED) != 0)
        kept = chunk->used;
    for (size_t i = 0; i < pages_in(kept); i++) {
        const Page *page = copy->pages && i < pages_in(copy->used) ? copy->pages[i] : NULL;
        const Cell *cells = page ? page->cells : zeros;
        if (cells_differ(page_to_read(map, chunk, i), cells)) cells_update(live_page(chunk, i), cells);
    }
    chunk->used = copy->used;
}

// Chunks that came later stay mapped, though empty, because later snapshots point into them.
static void restore_arena(PageMap *map, Arena *arena, const ArenaCopy *copy) {
    const ChunkCopy empty = {.used = arena->skew};
    for (size_t i = 0; i < BUFFER_COUNT(&arena->chunks, ArenaChunk); i++)
        restore_chunk(map, (ArenaChunk *)arena->chunks.data + i, i < copy->count ? &copy->chunks[i] : &empty);
}

static void restore_partition(PageMap *map, Partition *partition, const PartitionCopy *copy) {
    for (size_t number = 0; number < ARENAS; number++)
        restore_arena(map, live_arena(partition, number), &copy->arenas[number]);
    partition->state.counters = copy->counters;
    partition->state.halt = copy->halt;
    partition->state.unhandled_fault = copy->unhandled_fault;
    partition->activity = copy->activity;
    partition->busy = copy->busy;
    partition_state_drop_guards(&partition->state);
}

void snapshot_restore(Network *network, const Snapshot *snapshot) {
    PageMap map;
    page_map_open(&map);
    for (unsigned i = 0; i < network->partition_count; i++)
        restore_partition(&map, &network->partitions[i], &snapshot->partitions[i]);
    page_map_close(&map);
    network->run = snapshot->run;
}

size_t snapshot_extent(const Snapshot *snapshot) {
    return snapshot->extent;
}
