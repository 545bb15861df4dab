// A temporary directory, and the programs that work in it.
#ifndef TOOLCHAIN_CC_TEMPDIR_H
#define TOOLCHAIN_CC_TEMPDIR_H

#include "toolchain/cc/options.h"

typedef struct TempDir {
    const char *directory, *runtime;                  // the temporary one, and share/nopsim/c
    Words strings;                                    // owned
    void (*show_command)(const char *const *command); // or NULL
} TempDir;

// Close it whether or not this succeeds.
bool tempdir_open(TempDir *tempdir, Error *error);
void tempdir_close(TempDir *tempdir);

// A string that lasts until the temporary directory closes. Without memory it is empty, and tempdir_run
// fails.
PRINTF_LIKE(2) const char *tempdir_text(TempDir *tempdir, const char *format, ...);

typedef enum Tool { TOOL_CLANG, TOOL_LINKER } Tool;

// Runs the tool, without a shell, and frees its arguments. Its standard error goes to the file
// `messages`, unless that is NULL. If it ran but failed, the error's message is empty.
bool tempdir_run(TempDir *tempdir, Tool tool, Words *arguments, const char *messages, Error *error);

#endif
