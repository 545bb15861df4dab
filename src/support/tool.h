// What the main functions of the tools share. Unlike the rest of support/, it prints.
#ifndef SUPPORT_TOOL_H
#define SUPPORT_TOOL_H

#include "support/option.h"

enum { TOOL_FAILED = 1, TOOL_USAGE = 2, TOOL_GO_ON = -1 };

// Writes "NAME: message" to standard error, with stand-ins for control characters, unless the message is
// empty. `name` may be NULL. Gives TOOL_FAILED.
int tool_complain(const char *name, const Error *error);

// The same with a pointer to --help. Gives TOOL_USAGE.
int tool_refuse(const char *name, const char *reason);

// Writes the text to standard output and frees it. Gives 0, or complains.
int tool_print(const char *name, Buffer *text);

typedef struct ToolSyntax {
    const char *name;
    const char *before, *after; // the help around the list of options
    const Option *options;      // --help and --version come by themselves
} ToolSyntax;

// Applies the options to `target`, in getopt's style, and appends the operands as pointers. Gives TOOL_GO_ON,
// or the status to end with after an error, --help or --version.
int tool_parse(const ToolSyntax *tool, char **words, void *target, Buffer *operands);

#endif
