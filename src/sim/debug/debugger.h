// The debugger of docs/debugger.md and docs/editors.md: one core under two front ends.
#ifndef SIM_DEBUG_DEBUGGER_H
#define SIM_DEBUG_DEBUGGER_H

#include "sim/host/simulation.h"

typedef struct Debugger Debugger;

typedef enum Attention { ATTENTION_NONE, ATTENTION_INTERRUPT, ATTENTION_QUIT } Attention;

typedef struct DebuggerHost {
    void *context;
    // Called many times a second while the machine is `running`, and after the HostIo's `wake_up` has
    // ended a wait. It tells of an interrupt only once.
    Attention (*attend)(void *context, bool running);
    // The machine has stopped, and the debugger is about to speak.
    void (*make_way)(void *context, bool interrupted);
    bool writes_reports; // which cannot forget ticks, so the past may not be changed
} DebuggerHost;

// Where the commands come from: the terminal or a file, or an editor.
typedef struct FrontEnd {
    void *context;
    // From tick 0 until the user quits. False if a command of a file was wrong.
    bool (*converse)(void *context, Debugger *debugger);
    void (*close)(void *context); // may be NULL
} FrontEnd;

// For a loaded simulation. It takes over the front end, even on failure.
Debugger *debugger_new(Simulation *simulation, FrontEnd front_end, DebuggerHost host, Error *error);

// Last before the simulation starts, so that no other observer sees a tick twice.
void debugger_attach(Debugger *debugger);

// Obeys the commands, and then ends the run at the furthest tick that it has reached. False if a command of
// the file was wrong.
bool debugger_run(Debugger *debugger);

// NULL is ignored.
void debugger_free(Debugger *debugger);

#endif
