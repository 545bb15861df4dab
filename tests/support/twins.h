// burst_run against its definition: a loop over thread_step_private on a twin of the unit.
#ifndef TESTS_TWINS_H
#define TESTS_TWINS_H

#include "sim/engine/burst.h"
#include "sim/machine/partition_state.h"

enum { TWINS = 2, TEST_THREADS = 3 };

typedef struct Side {
    Unit unit;
    Thread threads[TEST_THREADS];
    Word memory[MEMORY_WORDS];
    PartitionState partition; // for the ports
} Side;

typedef struct Twins {
    Side sides[TWINS]; // by bursts, by steps
    uint32_t first_sp[TEST_THREADS];
    BurstHooks hooks;
} Twins;

typedef struct Limits {
    uint32_t lc0, lc1, ld0, ld1, sp;
} Limits;

Twins *twins_new(size_t count);
void twins_free(Twins *twins, size_t count);

// As the host would.
void twins_store(Twins *twins, uint32_t address, Word word);

// The thread starts at the beginning of its code.
void twins_start(Twins *twins, unsigned slot, Limits limits);

// Gives the number of instructions, or -1 if the twins came to differ.
int64_t twins_run(Runner *runner, Twins *twins, unsigned slot, uint32_t budget);

// One private instruction on both sides, as the scheduler does after a burst has stopped for a hook.
bool twins_step(Twins *twins, unsigned slot);

#endif
