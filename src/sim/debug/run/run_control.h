// Running forwards and backwards, as fast as the reasons to stop allow. Each of these ends early if the
// session is interrupted, and leaves its reasons for stopping with the stop finder.
#ifndef SIM_DEBUG_RUN_RUN_CONTROL_H
#define SIM_DEBUG_RUN_RUN_CONTROL_H

#include "sim/debug/session.h"

// To the next reason to stop, or the end of the run.
void run_forwards(Debugger *debugger, StepGoal goal);

// To the last reason to stop; failing that, to the start of the program or of the history.
void run_backwards(Debugger *debugger, StepGoal goal);

// Stops for nothing but the end of the run.
void run_to(Debugger *debugger, uint64_t tick);

// The fast engines count link credits early, and may be ahead of the clock when a program ends the run. This
// runs the last ticks again slowly if need be, so that those too are as under the step engine.
void run_last_ticks_slowly(Debugger *debugger);

#endif
