// Joins the debugger to nopsim's console.
#ifndef SIM_CLI_DEBUGGING_H
#define SIM_CLI_DEBUGGING_H

#include "sim/cli/console.h"
#include "sim/cli/options.h"
#include "sim/debug/debugger.h"

typedef struct Debugging {
    Debugger *debugger; // NULL without --debug
    Console *console;
    Simulation *simulation;
} Debugging;

// Sets `debugger` if the command line asks for one. The other fields must be set, and the simulation loaded.
bool debugging_open(Debugging *debugging, const SimOptions *options, Error *error);

#endif
