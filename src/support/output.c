#include "support/output.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "support/file.h"

bool output_is_standard(const char *name) {
    return strcmp(name, "-") == 0;
}

// Opening /dev/stdout anew would not move the position that the shell and its other commands share.
bool output_write(const char *name, const Buffer *contents, Error *error) {
    if (contents->failed) return FAIL(error, "out of memory");
    if (!output_is_standard(name)) return file_write(name, contents->data, contents->size, error);
    bool written = !contents->size || fwrite(contents->data, contents->size, 1, stdout) == 1;
    return (written && fflush(stdout) == 0) ||
           FAIL(error, "standard output: cannot write: %s", strerror(errno));
}

static const char *last_part(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool output_collides(const char *first, const char *second) {
    char copies[2][PATH_MAX];
    snprintf(copies[0], PATH_MAX, "%s", first);
    snprintf(copies[1], PATH_MAX, "%s", second);
    return file_is_same(first, second) || (strcmp(last_part(first), last_part(second)) == 0 &&
                                           file_is_same(dirname(copies[0]), dirname(copies[1])));
}
