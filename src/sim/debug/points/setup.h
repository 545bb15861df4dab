// Filling in a point, for the selected frame, before it is added to the list.
#ifndef SIM_DEBUG_POINTS_SETUP_H
#define SIM_DEBUG_POINTS_SETUP_H

#include "sim/debug/session.h"

// Where a breakpoint's first site is, as seen from the frame that it names.
Location point_location(const Debugger *debugger, const Breakpoint *point);

// Makes a breakpoint's description from its sites.
void point_describe_sites(const Debugger *debugger, Breakpoint *point);

// Reads a watchpoint's expression at the start of `*text`, and moves past it.
bool point_watch(const Debugger *debugger, Breakpoint *point, bool fixes_place, const char **text,
                 Error *error);

// Comes last, as a breakpoint's names are those known at its sites. Empty text removes the condition.
bool point_set_condition(const Debugger *debugger, Breakpoint *point, const char *text, Error *error);

#endif
