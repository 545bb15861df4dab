// The front end that takes lines of commands, and answers through the simulation's message sink.
#ifndef SIM_DEBUG_TERMINAL_CONVERSATION_H
#define SIM_DEBUG_TERMINAL_CONVERSATION_H

#include "sim/debug/debugger.h"

// The commands come from a file or, with NULL, from the terminal.
bool conversation_open(FrontEnd *front_end, const char *commands, Error *error);

#endif
