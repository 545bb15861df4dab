// Seeded random programs for the whole machine, and networks to run them on.
#ifndef TESTS_RANDOM_MACHINE_H
#define TESTS_RANDOM_MACHINE_H

#include "network/setup.h"

typedef struct RandomMachine {
    Image image;
    enum { RANDOM_ALONE, RANDOM_MESH, RANDOM_TORUS } shape;
    uint32_t width, height, latency;
    bool bare;
    Boot boot;
    uint64_t max_ticks;
} RandomMachine;

// Many threads that compute, talk, wait, patch themselves, configure the router, fault and run random bytes.
// The caller frees the image.
bool random_machine(uint64_t seed, bool network, RandomMachine *machine, Error *error);

#endif
