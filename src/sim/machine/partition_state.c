#include "sim/machine/partition_state.h"

#include <stdlib.h>

#include "support/os/resources.h"

// Under AddressSanitizer a poisoned gap follows each unit.
#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
enum { GAP = 1024 };
#define POISON ASAN_POISON_MEMORY_REGION
#define UNPOISON ASAN_UNPOISON_MEMORY_REGION
#else
enum { GAP = 0 };
#define POISON(start, size) ((void)(start))
#define UNPOISON(start, size) ((void)(start))
#endif

void partition_state_init(PartitionState *partition) {
    // Units lie back to back, half a page off. So the stack at the top of one shares its page with the code
    // at the bottom of the next, and a small program costs one page instead of two.
    partition->memory = (Arena){.skew = resources_page_size() / 2, .sparse = true};
    partition->halt.tick = NEVER;
}

void partition_state_drop_guards(const PartitionState *partition) {
    const ArenaChunk *chunks = partition->memory.chunks.data;
    for (size_t i = 0; i < BUFFER_COUNT(&partition->memory.chunks, ArenaChunk); i++)
        UNPOISON(chunks[i].base, chunks[i].size);
}

void partition_state_free(PartitionState *partition) {
    partition_state_drop_guards(partition);
    for (unsigned unit = 0; unit < UNITS; unit++) free(partition->scratch[unit].memory);
    arena_free(&partition->objects);
    arena_free(&partition->memory);
    buffer_free(&partition->transits);
    buffer_free(&partition->journal);
}

void partition_run_out_of_memory(PartitionState *partition) {
    partition->out_of_memory = true;
    partition->until = 0;
}

void *partition_allocate(PartitionState *partition, size_t size) {
    void *bytes = arena_allocate(&partition->objects, size);
    if (!bytes) partition_run_out_of_memory(partition);
    return bytes;
}

Word *partition_allocate_memory(PartitionState *partition, uint32_t words) {
    Word *memory = arena_allocate(&partition->memory, words * sizeof(Word) + GAP);
    if (!memory) {
        partition_run_out_of_memory(partition);
        return NULL;
    }
    POISON(memory + words, GAP);
    return memory;
}
