// The fast engines' scheduler. After each real turn a thread runs ahead through its private instructions and
// owes a turn for each; so only the ticks with a visible instruction, or with work for the switch, are ever
// visited.
#ifndef SIM_ENGINE_SCHEDULER_H
#define SIM_ENGINE_SCHEDULER_H

#include "sim/engine/burst.h"
#include "sim/machine/processor.h"

// Admits the woken threads to their units' turns from `tick` on.
void scheduler_admit(Processor *processor, uint64_t tick);

// Runs the processor up to the partition's `until`. No thread runs further ahead than it can pay for before
// `horizon`.
void scheduler_run(Processor *processor, Runner *runner, uint64_t horizon);

// Before tick 0, if nothing can come in from outside: skips what the ROM would spend on the init image.
void scheduler_skip_loading(Processor *processor, uint64_t horizon);

// Pays the turns before `tick`, so that the counters are those of that moment.
void scheduler_catch_up(Processor *processor, uint64_t tick);

#endif
