// Private instructions one by one, for where there is no block: thread_step_private without a call for each.
#ifndef SIM_ENGINE_COLD_RUN_H
#define SIM_ENGINE_COLD_RUN_H

#include "sim/machine/unit.h"

// Completes up to `budget` of them and returns their number. It also stops before the opcodes that
// `stop_before` marks, unless that is NULL.
uint32_t cold_run(Unit *unit, Thread *thread, uint32_t budget, const bool *stop_before);

#endif
