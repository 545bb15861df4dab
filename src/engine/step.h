// The reference engine: every tick, every turn, as the manual describes them.
#ifndef ENGINE_STEP_H
#define ENGINE_STEP_H

#include "machine/processor.h"

// Admits the woken threads to their units' turns from `tick` on.
void step_admit(Processor *processor, uint64_t tick);

// Runs the processor up to the board's `until`.
void step_run(Processor *processor);

// The thread that will have the unit's turn in `tick`, which is the next to run; NULL if there is none.
const Thread *step_next_thread(const Processor *processor, unsigned unit, uint64_t tick);

#endif
