// The reference engine: every tick, every turn, as the manual describes them.
#ifndef SIM_ENGINE_STEP_H
#define SIM_ENGINE_STEP_H

#include "sim/machine/processor.h"

// Admits the woken threads to their units' turns from `tick` on.
void step_admit(Processor *processor, uint64_t tick);

// Runs the processor up to the partition's `until`.
void step_run(Processor *processor);

#endif
