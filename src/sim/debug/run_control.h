// Running forwards and backwards. Each of these ends early if the session is interrupted, and leaves its
// reasons for stopping in the breakpoint observer's set of stop reasons.
#ifndef SIM_DEBUG_RUN_CONTROL_H
#define SIM_DEBUG_RUN_CONTROL_H

#include "sim/debug/session.h"

// To the next reason to stop, or the end of the run.
void run_forwards(Debugger *debugger, StepGoal goal);

// To the last reason to stop; failing that, to the start of the program or of the history.
void run_backwards(Debugger *debugger, StepGoal goal);

// Stops for nothing but the end of the run.
void run_to(Debugger *debugger, uint64_t tick);

#endif
