#include "sim/network/network.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/machine/unit_memory.h"
#include "sim/network/windows.h"
#include "support/os/clock.h"
#include "support/os/resources.h"

enum {
    PROCESSORS_PER_JOB = 1024,   // with fewer, windows hold too little work to pay for their barrier
    LONE_WINDOW = 1 << 20,       // only so that the host gets its turns
    EXTERNAL_WINDOW = 1 << 10,   // the longest that a signal for another simulator is held back
    LONGEST_WINDOW = 1024,       // of a network; it bounds the output that piles up meanwhile
    LARGE_NETWORK = 1024,        // from here on it is worth asking whether memory will do
    SMALLEST_SHARED_IMAGE = 256, // words
};

static bool needs_step_engine(const Observer *observers) {
    for (const Observer *observer = observers; observer; observer = observer->next)
        if (observer->run_ahead) return false;
    return observers != NULL;
}

static unsigned choose_jobs(const NetworkSetup *setup) {
    uint32_t processors = setup_processors(setup);
    if (setup->cluster || needs_step_engine(setup->observers)) return 1;
    if (setup->jobs) return (unsigned)earlier(setup->jobs, processors);
    if (processors < 2 * PROCESSORS_PER_JOB) return 1;
    return (unsigned)earlier(processors / PROCESSORS_PER_JOB, earlier(resources_cores(), MAX_JOBS));
}

static uint64_t choose_window(const NetworkSetup *setup) {
    if (!setup->topology) return setup->external_links ? EXTERNAL_WINDOW : LONE_WINDOW;
    for (const Observer *observer = setup->observers; observer; observer = observer->next)
        if (observer->in_tick_order) return 1;
    return earlier(setup->latency, LONGEST_WINDOW);
}

// A small image lies in a page that its unit needs anyway. The eager engine is for tests, and shares whatever
// it can.
static bool shares_image(const NetworkSetup *setup) {
    if (!setup->image || setup->engine == ENGINE_STEP) return false;
    bool has_many_copies =
        setup->boot == BOOT_UNITS || (setup->boot == BOOT_PROCESSORS && setup_processors(setup) > 1);
    return setup->engine == ENGINE_JIT_EAGER ||
           (has_many_copies && setup->image->count >= SMALLEST_SHARED_IMAGE);
}

static void for_each_partition(Network *network, ThreadPoolTask *task) {
    if (thread_pool_run(network->thread_pool, task, network)) return;
    for (unsigned member = 0; member < network->partition_count; member++) task(network, member);
}

static void init_partition(void *context, unsigned member) {
    Network *network = context;
    partition_init(&network->partitions[member], &network->setup, network->code,
                   network->exchange->host_rank + member, network->exchange->size);
}

static bool build(Network *network, Error *error) {
    NetworkSetup *setup = &network->setup;
    if (needs_step_engine(setup->observers)) setup->engine = ENGINE_STEP;
    network->jobs_are_automatic = !setup->jobs;
    setup->jobs = choose_jobs(setup);
    network->window = choose_window(setup);
    setup->shared_image = shares_image(setup) ? memory_with_image(setup->image) : NULL;
    if (shares_image(setup) && !setup->shared_image) return FAIL(error, "out of memory");
    network->thread_pool = thread_pool_new(setup->jobs, error);
    if (!network->thread_pool) return false;
    network->exchange = setup->cluster ? setup->cluster : thread_pool_exchange(network->thread_pool);
    if (setup->engine != ENGINE_STEP) {
        network->code = code_cache_new((BurstOptions){.translate = setup->engine >= ENGINE_JIT,
                                                      .eager = setup->engine == ENGINE_JIT_EAGER});
        if (!network->code) return FAIL(error, "out of memory");
        if (!code_cache_translates(network->code)) setup->engine = ENGINE_INTERP;
    }
    if (setup_processors(setup) >= LARGE_NETWORK &&
        !memory_check_fit(setup, network->code, resources_free_memory(), error))
        return false;
    network->partitions = aligned_alloc(CACHE_LINE, setup->jobs * sizeof(Partition));
    if (!network->partitions) return FAIL(error, "out of memory");
    network->partition_count = setup->jobs;
    for_each_partition(network, init_partition);
    for (unsigned i = 0; i < network->partition_count; i++)
        if (network->partitions[i].state.out_of_memory)
            return FAIL(error,
                        "the network is too large for memory: it ran out while setting up %" PRIu32
                        " processors",
                        setup_processors(setup));
    return true;
}

Network *network_new(const NetworkSetup *setup, Error *error) {
    Network *network = calloc(1, sizeof *network);
    if (!network) {
        error_format(error, "out of memory");
        return NULL;
    }
    network->setup = *setup;
    network->run.summary.halt.tick = NEVER;
    if (build(network, error)) return network;
    network_free(network);
    return NULL;
}

static void free_partition(void *context, unsigned member) {
    partition_free(&((Network *)context)->partitions[member]);
}

void network_free(Network *network) {
    if (!network) return;
    if (network->partition_count) for_each_partition(network, free_partition);
    thread_pool_free(network->thread_pool);
    if (network->code) code_cache_free(network->code);
    free(network->partitions);
    free(network->setup.shared_image);
    buffer_free(&network->journal);
    free(network);
}

// Running

typedef struct Slice {
    Network *network;
    RunState result;
} Slice;

static void run_partition(void *context, unsigned member) {
    Slice *slice = context;
    RunState run = windows_run(slice->network, member, 1);
    if (member == 0) slice->result = run;
}

// What line 1 still holds follows all other output at the end. A single processor's need not wait for that.
static void flush_gathered_output(Network *network) {
    if (!network_has_ended(network) && setup_processors(&network->setup) > 1) return;
    // Socket instances may share their output, so they keep a line whole unless they are about to wait.
    if (network->setup.external_links && network->run.state == NETWORK_PAUSED) return;
    for (unsigned i = 0; i < network->partition_count; i++) {
        Partition *partition = &network->partitions[i];
        for (uint32_t k = 0; k < partition->count; k++)
            if (partition->processors[k])
                lines_flush(partition->processors[k],
                            network_has_ended(network) ? NEVER : partition->processors[k]->now);
    }
}

// False if the calling thread is to run all partitions.
static bool run_in_parallel(Network *network, Slice *slice) {
    ThreadPool *pool = network->thread_pool;
    const Observer *observers = network->setup.observers;
    if (network->partition_count > 1 && observers && (observers->every_turn || observers->in_tick_order))
        return false;
    if (!network->jobs_are_automatic || network->partition_count == 1)
        return thread_pool_run(pool, run_partition, slice);
    uint64_t start = clock_now();
    if (start < network->governor.serial_until || !thread_pool_run(pool, run_partition, slice)) return false;
    governor_review(&network->governor, start, clock_now(), thread_pool_work(pool));
    return true;
}

NetworkState network_run(Network *network, uint64_t until) {
    if (network_has_ended(network)) return network->run.state;
    Slice slice = {.network = network};
    network->until = until;
    network->run =
        run_in_parallel(network, &slice) ? slice.result : windows_run(network, 0, network->partition_count);
    flush_gathered_output(network);
    return network->run.state;
}

void network_observe(Network *network, Observer *observers) {
    network->setup.observers = observers;
    network->window = choose_window(&network->setup);
    for (unsigned i = 0; i < network->partition_count; i++)
        network->partitions[i].state.observers = observers;
}

void network_abort(Network *network) {
    network->flags |= FLAG_ABORT;
}

// Results

static void gather(Network *network, Buffer *bytes) {
    if (network->exchange->gather) network->exchange->gather(network->exchange, bytes);
}

bool network_drain(Network *network, EntryReader *read, void *context) {
    for (unsigned i = 0; i < network->partition_count; i++) {
        Buffer *journal = &network->partitions[i].state.journal;
        if (journal->size) buffer_append(&network->journal, journal->data, journal->size);
        journal->size = 0;
    }
    gather(network, &network->journal);
    return journal_drain(&network->journal, read, context);
}

Counters network_counters(Network *network) {
    Buffer parts = {0};
    for (unsigned i = 0; i < network->partition_count; i++) {
        Counters part = partition_counters(&network->partitions[i], network->run.now);
        buffer_append(&parts, &part, sizeof part);
    }
    gather(network, &parts);
    Counters total = {0};
    for (size_t i = 0; i < BUFFER_COUNT(&parts, Counters); i++) {
#define X(name, text) total.name += ((const Counters *)parts.data)[i].name;
        COUNTERS(X)
#undef X
    }
    buffer_free(&parts);
    return total;
}

void network_collect(Network *network, Collector *collect, void *context, Buffer *records) {
    for (unsigned i = 0; i < network->partition_count; i++) {
        const Partition *partition = &network->partitions[i];
        for (uint32_t k = 0; k < partition->count; k++)
            if (partition->processors[k]) collect(context, partition->processors[k], records);
    }
    gather(network, records);
}

Processor *network_processor(const Network *network, uint32_t index) {
    uint32_t number = index / network->partitions[0].share - network->exchange->host_rank;
    if (number >= network->partition_count || index >= setup_processors(&network->setup)) return NULL;
    const Partition *partition = &network->partitions[number];
    return partition->processors[index - partition->first];
}
