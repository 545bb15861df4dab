// All that defines a run.
#ifndef SIM_NETWORK_SETUP_H
#define SIM_NETWORK_SETUP_H

#include "sim/network/exchange.h"
#include "sim/network/topology/topology.h"

typedef enum EngineKind { ENGINE_STEP, ENGINE_INTERP, ENGINE_JIT, ENGINE_JIT_EAGER } EngineKind;
typedef enum Boot { BOOT_FIRST, BOOT_PROCESSORS, BOOT_UNITS } Boot;

// What the pointers lead to must outlive the network.
typedef struct NetworkSetup {
    const Topology *topology; // NULL for one processor
    bool bare;                // ids and routes as at reset
    uint8_t external_links;   // without a topology: the links that lead to other simulators
    uint32_t latency;
    const Image *image; // may be NULL
    Boot boot;
    Peripherals peripherals;
    uint64_t max_ticks;    // at most LAST_TICK
    uint64_t idle_quantum; // jumps in time that ought to take real time are collected up to this many ticks

    EngineKind engine;
    Word *shared_image;  // the network's own; see PartitionState
    unsigned jobs;       // 0: by size and cores
    Exchange *cluster;   // NULL, or this process runs one of its partitions
    Observer *observers; // they imply the step engine and one job, unless one has `run_ahead`
} NetworkSetup;

static inline uint32_t setup_processors(const NetworkSetup *setup) {
    return setup->topology ? topology_count(setup->topology) : 1;
}

// How many of the processor's units, from unit 0 on, are sent the image.
static inline unsigned setup_booted_units(const NetworkSetup *setup, uint32_t index) {
    if (!setup->image || (setup->boot == BOOT_FIRST && index > 0)) return 0;
    return setup->boot == BOOT_UNITS ? UNITS : 1;
}

#endif
