// Commands from a file. A pipe is read line by line, so that a program can answer what the debugger says.
#ifndef SIM_DEBUG_TERMINAL_SCRIPT_H
#define SIM_DEBUG_TERMINAL_SCRIPT_H

#include "support/buffer.h"

typedef struct Script Script;

typedef enum LineResult { LINE_READ, LINE_WOKEN, LINE_NO_MORE, LINE_FAILED } LineResult;

Script *script_open(const char *path, Error *error);
void script_close(Script *script);

// Replaces `line` with the next one. A wait ends when `wake_up` is readable.
LineResult script_read(Script *script, int wake_up, Buffer *line, Error *error);

// Appends "FILE:LINE: " for the line that was read last.
void script_append_place(const Script *script, Buffer *text);

#endif
