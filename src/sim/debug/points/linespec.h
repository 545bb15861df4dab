// Places in the code as the user names them: [FILE:]LABEL[+OFFSET], [FILE:]LINE, 0xADDRESS or *EXPRESSION.
#ifndef SIM_DEBUG_POINTS_LINESPEC_H
#define SIM_DEBUG_POINTS_LINESPEC_H

#include "sim/debug/session.h"

// Reads the place at the start of `*text`, moves past it, and appends at least one Site.
bool linespec_parse(const Debugger *debugger, const char **text, Buffer *sites, Error *error);

// Reads LINE or FILE:LINE in the same way, whether or not that line has code. Leaves `*text` alone if it
// begins with neither.
typedef struct SourcePlace {
    const Assembly *program;
    const char *file;
    uint32_t line;
} SourcePlace;
bool linespec_parse_line(const Debugger *debugger, const char **text, SourcePlace *place, Error *error);

// The selected frame's line, or failing that the first of `main`; `file` is NULL if there is none.
SourcePlace linespec_current_line(const Debugger *debugger);

// A site without a program is looked up in the selected thread's memory.
Frame linespec_frame(const Debugger *debugger, Site site);

#endif
