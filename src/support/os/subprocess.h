// Other programs, run without a shell.
#ifndef SUPPORT_OS_SUBPROCESS_H
#define SUPPORT_OS_SUBPROCESS_H

#include <sys/types.h>

#include "support/buffer.h"
#include "support/error.h"

// Set the first two fields, or leave them NULL for streams that are shared with this process.
typedef struct Subprocess {
    const char *messages; // the file that takes its standard error
    Buffer *output;       // takes its standard output
    const char *name;
    pid_t id;
    int pipe;
} Subprocess;

// Looks for command[0] on the PATH unless it has a slash. The command ends with NULL. Gives 0 or an errno.
int subprocess_start(Subprocess *child, const char *const *command);

// Waits for it. If it ended with a status other than 0, the error's message is empty.
bool subprocess_finish(Subprocess *child, Error *error);

// Both of these.
bool subprocess_run(Subprocess *child, const char *const *command, Error *error);

// Makes a directory for temporary files, and appends its path.
bool scratch_directory_make(const char *prefix, Buffer *path, Error *error);

// Removes it with the files in it.
void scratch_directory_remove(const char *path);

#endif
