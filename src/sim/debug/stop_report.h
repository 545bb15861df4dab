// Puts threads, places and the reasons for a stop into words.
#ifndef SIM_DEBUG_STOP_REPORT_H
#define SIM_DEBUG_STOP_REPORT_H

#include "sim/debug/session.h"

void report_word(Debugger *debugger, Word word);
void report_token(Debugger *debugger, TokenKind kind, Word value);

// "ready", "blocked in IN on port 2", ...
void report_state(Debugger *debugger, const Processor *processor, const Thread *thread);
bool thread_is_idle(const Processor *processor, const Thread *thread);

// The line with its number, if the file can be read.
void report_source(Debugger *debugger, const Location *location);

// The tick, the selected thread and its source line; with `instruction`, or in assembly, also what it will
// execute next.
void report_position(Debugger *debugger, bool instruction);

// After travelling: selects the thread that it stopped for, and says why and where.
void report_stop(Debugger *debugger, bool instruction);

void report_end(Debugger *debugger);

#endif
