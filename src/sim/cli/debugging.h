// Joins the debugger to nopsim's console, or to an editor.
#ifndef SIM_CLI_DEBUGGING_H
#define SIM_CLI_DEBUGGING_H

#include "sim/cli/console.h"
#include "sim/cli/options.h"
#include "sim/debug/dap/dap.h"

typedef struct Debugging {
    Debugger *debugger; // NULL without --debug
    Console *console;
    Simulation *simulation;
    Dap *dap; // NULL unless an editor has launched the run
} Debugging;

// Runs nopsim with these arguments, for an editor.
typedef int NopsimMain(int argc, char **argv, Dap *dap);

// For --dap, which must be the only option of its `argc` words. Gives the exit status.
int debugging_serve_editor(Console *console, int argc, NopsimMain *run);

// The console's, or the editor's.
HostIo debugging_host_io(Debugging *debugging);

// Sets `debugger` if the command line asks for one. The other fields must be set, and the simulation loaded.
bool debugging_open(Debugging *debugging, const SimOptions *options, Error *error);

#endif
