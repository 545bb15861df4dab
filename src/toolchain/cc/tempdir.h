// A temporary directory, and the programs that work in it.
#ifndef TOOLCHAIN_CC_TEMPDIR_H
#define TOOLCHAIN_CC_TEMPDIR_H

#include "toolchain/cc/options.h"

typedef struct Workshop {
    const char *directory, *runtime;                  // the temporary one, and share/nopsim/c
    Words strings;                                    // owned
    void (*show_command)(const char *const *command); // or NULL
} Workshop;

// Close it whether or not this succeeds.
bool workshop_open(Workshop *workshop, Error *error);
void workshop_close(Workshop *workshop);

// A string that lasts until the workshop closes. Without memory it is empty, and workshop_run fails.
PRINTF_LIKE(2) const char *workshop_text(Workshop *workshop, const char *format, ...);

typedef enum Tool { TOOL_CLANG, TOOL_LINKER } Tool;

// Runs the tool, without a shell, and frees its arguments. Its standard error goes to the file
// `messages`, unless that is NULL. If it ran but failed, the error's message is empty.
bool workshop_run(Workshop *workshop, Tool tool, Words *arguments, const char *messages, Error *error);

#endif
