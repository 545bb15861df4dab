// Run under mpirun as `random_host_ranks COUNT`: that many seeded random networks must give over the host
// ranks what they give in one process. One job does them all, since starting a job takes longer than running
// a network.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random_traffic.h"
#include "recorded_run.h"
#include "sim/mpi/cluster.h"
#include "sim/network/network.h"
#include "sim/observe/formats/stats.h"

// Each window costs an exchange, so the time goes to networks that have much traffic in few of them.
enum { FEWEST_TOKENS = 40, MOST_WINDOWS = 5000 };

static void give_up(const char *message) {
    fprintf(stderr, "%s\n", message);
    abort();
}

static void note_entry(void *story, const Entry *entry) {
    buffer_printf(story, "%" PRIu64 " %u %u %u %u %u\n", entry->tick, entry->processor, entry->sender,
                  entry->kind, entry->reason, entry->value);
    if (entry->kind == ENTRY_OUTPUT) buffer_append(story, entry + 1, entry->value);
}

// Writes down all that a user could see, and gives the counters.
static Counters tell(NetworkSetup setup, Exchange *cluster, Buffer *story) {
    Error error;
    setup.cluster = cluster;
    Network *network = network_new(&setup, &error);
    if (!network) give_up(error.message);
    while (!network_has_ended(network)) {
        network_run(network, NEVER);
        network_drain(network, note_entry, story);
    }
    const RunState *run = &network->run;
    Counters counters = network_counters(network);
    buffer_printf(story, "%d %" PRIu64 " %d %d", run->state, run->now, run->summary.halt.status,
                  (run->summary.flags & FLAG_UNHANDLED_FAULT) != 0);
    buffer_append(story, &counters, sizeof counters);
    network_free(network);
    return counters;
}

static void tell_measurements(NetworkSetup setup, Exchange *cluster, uint64_t seed, Buffer *story) {
    RecordedRun run;
    setup.cluster = cluster;
    recorded_run(&run, setup, random_filter(seed), false);
    if (run.files.size) buffer_append(story, run.files.data, run.files.size);
    recorded_run_free(&run);
}

// An engine is compared with itself, so races between threads do not matter. False if the seed was passed
// over.
static bool compare(uint64_t seed, EngineKind engine, Exchange *cluster) {
    RandomMachine machine;
    Error error;
    if (!(seed % 8 == 7 ? random_traffic(seed, &machine, &error)
                        : random_machine(seed, true, &machine, &error)))
        give_up(error.message);
    NetworkSetup setup = machine.setup;
    setup.peripherals = silent_peripherals();
    setup.max_ticks = earlier(setup.max_ticks, (uint64_t)MOST_WINDOWS * setup.latency);
    setup.engine = engine;
    Buffer spread = {0}, whole = {0};
    bool worthwhile = tell(setup, NULL, &whole).link_tokens >= FEWEST_TOKENS && setup_processors(&setup) > 1;
    if (worthwhile) tell(setup, cluster, &spread);
    if (worthwhile && seed % 3 == 0) {
        tell_measurements(setup, NULL, seed, &whole);
        tell_measurements(setup, cluster, seed, &spread);
    }
    error_format(&error, "seed %" PRIu64 " differs with engine %s", seed, engine_name(engine));
    if (worthwhile && cluster->host_rank == 0 &&
        (spread.size != whole.size || memcmp(spread.data, whole.data, whole.size) != 0))
        give_up(error.message);
    buffer_free(&spread);
    buffer_free(&whole);
    random_machine_free(&machine);
    return worthwhile;
}

int main(int argc, char **argv) {
    Cluster *cluster = cluster_join(give_up);
    uint64_t wanted = argc > 1 ? strtoull(argv[1], NULL, 10) : 0, done = 0;
    for (uint64_t seed = 0; done < wanted; seed++)
        done += compare(seed, done % 2 ? ENGINE_JIT : ENGINE_STEP, cluster_exchange(cluster));
    if (cluster_exchange(cluster)->host_rank == 0) printf("%" PRIu64 " networks agree\n", done);
    cluster_leave(cluster);
    return 0;
}
