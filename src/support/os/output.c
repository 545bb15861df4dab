#include "support/os/output.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "support/os/file.h"

bool output_is_standard(const char *name) {
    return strcmp(name, "-") == 0;
}

bool output_write(const char *name, const Buffer *contents, Error *error) {
    if (contents->failed) return FAIL(error, "out of memory");
    return file_write(name, contents->data, contents->size, error);
}

bool output_collides(const char *first, const char *second) {
    if (output_is_standard(first) || output_is_standard(second)) return strcmp(first, second) == 0;
    char copies[2][PATH_MAX];
    snprintf(copies[0], PATH_MAX, "%s", first);
    snprintf(copies[1], PATH_MAX, "%s", second);
    return file_is_same(first, second) || (strcmp(file_base_name(first), file_base_name(second)) == 0 &&
                                           file_is_same(dirname(copies[0]), dirname(copies[1])));
}
