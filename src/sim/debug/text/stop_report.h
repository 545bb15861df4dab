// Puts threads, places and the reasons for a stop into words.
#ifndef SIM_DEBUG_TEXT_STOP_REPORT_H
#define SIM_DEBUG_TEXT_STOP_REPORT_H

#include "sim/debug/session.h"

void report_token(Debugger *debugger, TokenKind kind, Word value);

// "ready", "blocked in IN on port 2", ...
void report_state(Debugger *debugger, const Processor *processor, const Thread *thread);

// The line with its number, if the file can be read.
void report_source(Debugger *debugger, const Location *location);

// Where the selected frame stands, and the library function that it has called, if any.
void report_place(Debugger *debugger);

// The tick, the selected thread and its source line; with `instruction`, or in assembly, also what it will
// execute next.
void report_position(Debugger *debugger, bool instruction);

// Why the last move has stopped, and how the run has ended if it has.
void report_reasons(Debugger *debugger);

void report_end(Debugger *debugger);

#endif
