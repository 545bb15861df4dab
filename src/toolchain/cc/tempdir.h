// A temporary directory, and strings that last as long.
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

// A string that lasts until the temporary directory closes. Without memory it is empty, and tool_run fails.
PRINTF_LIKE(2) const char *tempdir_text(TempDir *tempdir, const char *format, ...);

// The path without its suffix.
const char *path_stem(TempDir *tempdir, const char *path);

// So that no tool takes the name for an option, or for a file of options.
const char *path_as_operand(TempDir *tempdir, const char *path);

#endif
