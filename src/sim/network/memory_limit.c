#include "sim/network/memory_limit.h"

#include <inttypes.h>

#include "sim/network/partition.h"
#include "support/os/clock.h"
#include "support/os/resources.h"

// What a thread can touch in the time between two looks, and a huge page.
#define RESERVE_FOR_EACH (4 * MEBIBYTE)
#define RESERVE (64 * MEBIBYTE)
#define BETWEEN_LOOKS MILLISECOND
#define BETWEEN_QUESTIONS SECOND
#define SAMPLE_TIME (SECOND / 4)

enum { SAMPLE = 64, SAMPLE_TICKS = 1 << 20 };

bool memory_watch_update(MemoryWatch *watch, uint64_t free_bytes, uint64_t used) {
    if (!watch->reserve)
        watch->reserve = 1 + earlier(RESERVE + RESERVE_FOR_EACH * watch->sharers, free_bytes / 8);
    if (free_bytes < watch->reserve) return false;
    watch->used = used;
    watch->allowed = (free_bytes - watch->reserve) / 2 / watch->sharers;
    return true;
}

bool memory_watch_check(MemoryWatch *watch, const PartitionState *state) {
    uint64_t now = clock_now();
    if (now - watch->looked < BETWEEN_LOOKS) return true;
    watch->looked = now;
    uint64_t used = resources_pages_touched() * resources_page_size() + arena_used(&state->objects);
    // `used` seems to fall if another thread has taken the partition over; the difference then wraps, and it
    // asks.
    if (used - watch->used < watch->allowed && now - watch->asked < BETWEEN_QUESTIONS) return true;
    watch->asked = now;
    return memory_watch_update(watch, resources_free_memory(), used);
}

static void run_sample(Partition *partition, const NetworkSetup *setup) {
    uint64_t give_up = clock_now() + SAMPLE_TIME, limit = earlier(setup->max_ticks, SAMPLE_TICKS);
    partition_skip_loading(partition, limit);
    for (uint64_t start = 0; clock_now() < give_up;) {
        start = later(start, event_queue_first(&partition->event_queue));
        if (start >= limit || partition->state.out_of_memory || partition->state.halt.tick != NEVER) return;
        start = partition_run(partition, earlier(start + setup->latency, limit), limit);
    }
}

uint64_t memory_estimate(const NetworkSetup *setup, CodeCache *code) {
    // From the middle: not the first processor, which has the input and the files.
    unsigned partitions = setup_processors(setup) / SAMPLE;
    if (partitions < 3) return 0;
    NetworkSetup unobserved = *setup;
    unobserved.observers = NULL;
    Partition partition;
    partition_init(&partition, &unobserved, code, partitions / 2, partitions);
    if (!partition.state.out_of_memory) run_sample(&partition, setup);
    const PartitionState *state = &partition.state;
    uint64_t page_tables = arena_used(&state->memory) / resources_page_size() * sizeof(void *);
    uint64_t bytes = arena_used(&state->objects) + arena_resident(&state->memory) + page_tables;
    uint64_t each = state->out_of_memory || !partition.count ? 0 : bytes / partition.count;
    partition_free(&partition);
    return each;
}

bool memory_check_fit(const NetworkSetup *setup, CodeCache *code, uint64_t free_bytes, Error *error) {
    uint64_t processors = setup_processors(setup), units = setup_booted_units(setup, 1);
    if (setup->cluster) processors = processors * setup->cluster->size_here / setup->cluster->size;
    uint64_t most = sizeof(Processor) + units * (MEMORY_WORDS * sizeof(Word) + sizeof(Thread));
    if (!units || processors * most <= free_bytes) return true;
    uint64_t each = memory_estimate(setup, code);
    if (processors * each <= free_bytes) return true;
    return FAIL(error,
                "the network is too large for memory: %" PRIu64 " processors take about %" PRIu64
                " MiB with this program (%.1f KiB each) or more, and %" PRIu64
                " MiB are free; use fewer than %" PRIu64 ", or more hosts with nopsim-mpi",
                processors, processors * each / MEBIBYTE, (double)each / 1024, free_bytes / MEBIBYTE,
                free_bytes / each);
}
