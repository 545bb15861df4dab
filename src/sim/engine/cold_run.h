// Private instructions one by one, for where there is no block: thread_step_private without a call for each.
#ifndef SIM_ENGINE_COLD_RUN_H
#define SIM_ENGINE_COLD_RUN_H

#include "sim/engine/block.h"
#include "sim/machine/unit.h"

// A thread in a burst. The frame takes the jumps that are logged, and for recording must be the thread's.
typedef struct ColdRun {
    Unit *unit;
    Thread *thread;
    const BurstHooks *hooks; // NULL if none is set
    BlockFrame *frame;
} ColdRun;

// Completes up to `budget` of them and returns their number. It also stops before the opcodes that
// `stop_before` marks, unless that is NULL.
uint32_t cold_run(const ColdRun *run, uint32_t budget, const bool *stop_before);

static inline bool cold_step(const ColdRun *run) {
    return cold_run(run, 1, NULL);
}

// Zero beyond the end of the stack, where an instruction would fault.
Word stack_word(const Unit *unit, const Thread *thread, uint32_t depth);

// The stack words that an instruction stores, which lie from its final sp up.
unsigned stack_words_stored(uint8_t opcode);

// Whether it stores at a computed address.
bool stores_at_address(uint8_t opcode);

// The address, from ld0 or for LDC from lc0, of the load or store that the thread is about to execute.
Word address_accessed(const Unit *unit, const Thread *thread, uint8_t opcode);

#endif
