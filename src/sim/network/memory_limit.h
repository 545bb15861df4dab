// Keeps a run within the host's memory. Only pages that are touched count, and the kernel kills a process
// rather than refuse it one, so a run must stop itself before that.
#ifndef SIM_NETWORK_MEMORY_LIMIT_H
#define SIM_NETWORK_MEMORY_LIMIT_H

#include "sim/engine/burst.h"
#include "sim/network/setup.h"

// One partition's watch on the free memory. Asking the kernel takes long, so it does so again only when the
// partition has used up its share of what was free, or after a second. All zeros but `sharers` is a new one.
typedef struct MemoryWatch {
    unsigned sharers;       // partitions on this host
    uint64_t reserve;       // bytes to leave free
    uint64_t used, allowed; // the partition's bytes when it last asked, and how many more it may take
    uint64_t asked, looked; // in host time
} MemoryWatch;

// The rule: notes how many bytes are free while the partition has `used` so many. False if too few are.
bool memory_watch_update(MemoryWatch *watch, uint64_t free_bytes, uint64_t used);

// To be called every few visits. False if the run must stop.
bool memory_watch_check(MemoryWatch *watch, const PartitionState *state);

// The bytes that a booted processor takes at least, found by running a few until they wait for the others. 0
// if that fails.
uint64_t memory_estimate(const NetworkSetup *setup, CodeCache *code);

// Refuses, with an estimate, a network whose booted processors will not fit in `free_bytes`.
bool memory_check_fit(const NetworkSetup *setup, CodeCache *code, uint64_t free_bytes, Error *error);

#endif
