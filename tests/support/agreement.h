// Runs one machine in several ways and compares all that a user could see, and the memory.
#ifndef TESTS_AGREEMENT_H
#define TESTS_AGREEMENT_H

#include "sim/network/network.h"

typedef struct RunVariant {
    EngineKind engine;
    unsigned jobs;
    uint64_t pause_every; // ticks; 0 for never
} RunVariant;

typedef struct Agreement {
    NetworkState ending;
    Counters counters;
    bool raced;            // so the fast engines were compared only with each other
    unsigned shared_units; // that ended with the image shared, in all runs together
} Agreement;

// The reference is the step engine on one job. Lines get a fixed input. On failure `error` names the
// difference.
bool check_agreement(NetworkSetup setup, const RunVariant *ways, size_t count, Agreement *agreement,
                     Error *error);

#endif
