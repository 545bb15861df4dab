// Commands from the terminal, with editing, history and completion. The terminal is in its editing mode only
// while a line is being read.
#ifndef SIM_DEBUG_TERMINAL_PROMPT_H
#define SIM_DEBUG_TERMINAL_PROMPT_H

#include "sim/debug/terminal/script.h"
#include "support/intern.h"

#define PROMPT_TEXT "(nop) "

typedef struct Prompt Prompt;

// Adds the words that could stand at the end of `line`, and gives the length of what is there of them.
typedef size_t Completer(void *context, const char *line, InternTable *words);

// Opens the controlling terminal, which need not be standard input.
Prompt *prompt_open(Completer *complete, void *context, Error *error);
void prompt_close(Prompt *prompt);

// Replaces `line` with the next one. When `wake_up` is readable, what was typed is dropped.
LineResult prompt_read(Prompt *prompt, int wake_up, Buffer *line);

#endif
