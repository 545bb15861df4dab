#ifndef SYSTEM_SHELL_H
#define SYSTEM_SHELL_H

#include <stdbool.h>

#include "../library/self.h"

enum { LONGEST_LINE = OS_CHUNK - 1, MOST_STAGES = 64 };

// a | b | c, and the ';' or '&' after it.
typedef struct Pipeline {
    char **stages[MOST_STAGES]; // the words of each, and NULL
    int count;
    bool in_background;
    char *words[LONGEST_LINE + 2];
    char text[LONGEST_LINE + 1];
} Pipeline;

// Reads one pipeline, which may be empty, and moves `*line` past it. Returns what is wrong with it, or NULL.
// The word $? becomes `status_text`.
const char *parse_pipeline(const char **line, char *status_text, Pipeline *pipeline);

// Runs in the shell itself, so it works even when the machine is full. Returns a status.
typedef int Builtin(char **words);

// NULL if there is none of that name.
Builtin *find_builtin(const char *name);

#endif
