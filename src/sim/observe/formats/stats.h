// The figures of a run, for people and as JSON.
#ifndef SIM_OBSERVE_FORMATS_STATS_H
#define SIM_OBSERVE_FORMATS_STATS_H

#include "sim/network/network.h"

typedef struct Stats {
    uint64_t ticks;
    uint32_t processors;
    Counters counters;
    int status;
    bool is_filtered; // the figures above are only of some ticks or processors
    uint64_t all_instructions;

    // These describe the host, so they differ from run to run.
    EngineKind engine;
    unsigned partitions;
    double seconds;
    uint64_t peak_memory; // bytes, of this process
} Stats;

// Called together in a cluster.
Stats stats_of(Network *network, int status, double seconds);

void stats_append_text(const Stats *stats, Buffer *text);
bool stats_write_json(const Stats *stats, const char *path, Error *error);

const char *engine_name(EngineKind engine);

#endif
