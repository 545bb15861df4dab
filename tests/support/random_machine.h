// Seeded random programs for the whole machine, and networks to run them on.
#ifndef TESTS_RANDOM_MACHINE_H
#define TESTS_RANDOM_MACHINE_H

#include "sim/network/setup.h"

typedef struct RandomMachine {
    Image image;
    Topology *topology; // NULL, a mesh or a torus
    bool is_torus;
    NetworkSetup setup; // points to both; engine, jobs and peripherals are the caller's to set
} RandomMachine;

// Many threads that compute, talk, wait, patch themselves, configure the router, fault and run random bytes.
bool random_machine(uint64_t seed, bool network, RandomMachine *machine, Error *error);
void random_machine_free(RandomMachine *machine);

#endif
