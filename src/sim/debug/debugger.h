// The debugger of docs/debugger.md. It speaks through the simulation's message sink.
#ifndef SIM_DEBUG_DEBUGGER_H
#define SIM_DEBUG_DEBUGGER_H

#include "sim/host/simulation.h"

typedef struct Debugger Debugger;

typedef enum Attention { ATTENTION_NONE, ATTENTION_INTERRUPT, ATTENTION_QUIT } Attention;

typedef struct DebuggerHost {
    void *context;
    // Called many times a second while the machine is `running`, and after the host I/O' `wake_up` has
    // ended a wait. It tells of an interrupt only once.
    Attention (*attend)(void *context, bool running);
    // The machine has stopped, and the debugger is about to speak.
    void (*make_way)(void *context, bool interrupted);
    bool writes_reports; // which cannot forget ticks, so the past may not be changed
} DebuggerHost;

// For a loaded simulation. The commands come from a file or, with NULL, from the terminal.
Debugger *debugger_new(Simulation *simulation, const char *commands, DebuggerHost host, Error *error);

// Last before the simulation starts, so that no other observer sees a tick twice.
void debugger_attach(Debugger *debugger);

// Obeys the commands, and then ends the run at the furthest tick that it has reached. False if a command of
// the file was wrong.
bool debugger_run(Debugger *debugger);

// NULL is ignored.
void debugger_free(Debugger *debugger);

#endif
