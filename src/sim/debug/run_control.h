// Running forwards and backwards. Each of these ends early if the session is interrupted, and leaves its
// reasons for stopping in the lookout's sighting.
#ifndef SIM_DEBUG_RUN_CONTROL_H
#define SIM_DEBUG_RUN_CONTROL_H

#include "sim/debug/session.h"

// To the next reason to stop, or the end of the run.
void travel_forwards(Debugger *debugger, Goal goal);

// To the last reason to stop; failing that, to the start of the program or of the history.
void travel_backwards(Debugger *debugger, Goal goal);

// Stops for nothing but the end of the run.
void travel_to(Debugger *debugger, uint64_t tick);

#endif
