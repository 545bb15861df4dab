#ifndef SYSTEM_SHELL_H
#define SYSTEM_SHELL_H

#include <stdbool.h>

#include "../library/self.h"

enum { LONGEST_LINE = OS_CHUNK - 1, MOST_STAGES = 64 };

// What follows a pipeline.
typedef enum Connector { THEN, IN_BACKGROUND, IF_SUCCESS, IF_FAILURE } Connector;

// a | b | c, and the ';', '&', '&&' or '||' after it.
typedef struct Pipeline {
    char **stages[MOST_STAGES]; // the words of each, and NULL
    int count;
    Connector connector;
    char *words[LONGEST_LINE + 2];
    char text[LONGEST_LINE + 1];
} Pipeline;

// Turns the no-break spaces outside quotes into plain ones: word processors and some keyboards put them in.
void replace_no_break_spaces(char *line);

// Reads one pipeline, which may be empty, and moves `*line` past it. Returns what is wrong with it, or NULL.
// The word $? becomes `status_text`.
const char *parse_pipeline(const char **line, char *status_text, Pipeline *pipeline);

// Runs in the shell itself, so it works even when the machine is full. Returns a status.
typedef int Builtin(char **words);

// NULL if there is none of that name.
Builtin *find_builtin(const char *name);

#endif
