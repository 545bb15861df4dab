#include "toolchain/cc/tempdir.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/os/file.h"
#include "support/os/subprocess.h"

const char *tempdir_text(TempDir *tempdir, const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    bool done = buffer_reserve(&tempdir->strings, sizeof text) && vasprintf(&text, format, arguments) >= 0;
    va_end(arguments);
    tempdir->strings.failed |= !done;
    if (done) words_add(&tempdir->strings, text);
    return done ? text : "";
}

static bool find_runtime(TempDir *tempdir, Error *error) {
    Buffer data = {0};
    bool found = file_data_directory(&data, error);
    if (found) tempdir->runtime = tempdir_text(tempdir, "%s/c", buffer_text(&data));
    buffer_free(&data);
    return found && (access(tempdir_text(tempdir, "%s/libnop.a", tempdir->runtime), R_OK) == 0 ||
                     FAIL(error, "the C library is missing from %s; the installation is incomplete",
                          tempdir->runtime));
}

bool tempdir_open(TempDir *tempdir, Error *error) {
    *tempdir = (TempDir){0};
    if (!find_runtime(tempdir, error)) return false;
    Buffer path = {0};
    if (scratch_directory_make("nopcc", &path, error))
        tempdir->directory = tempdir_text(tempdir, "%s", buffer_text(&path));
    buffer_free(&path);
    return tempdir->directory;
}

void tempdir_close(TempDir *tempdir) {
    if (tempdir->directory) scratch_directory_remove(tempdir->directory);
    for (size_t i = 0; i < words_count(&tempdir->strings); i++) free((char *)words_at(&tempdir->strings, i));
    buffer_free(&tempdir->strings);
}

const char *path_stem(TempDir *tempdir, const char *path) {
    return tempdir_text(tempdir, "%.*s", (int)file_stem_length(path), path);
}

const char *path_as_operand(TempDir *tempdir, const char *path) {
    return (path[0] == '-' && path[1]) || path[0] == '@' ? tempdir_text(tempdir, "./%s", path) : path;
}
