#include "support/os/file.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/os/descriptor.h"

static bool read_all(int descriptor, const char *path, size_t limit, Buffer *contents, Error *error) {
    char chunk[16384];
    for (size_t total = 0;;) {
        ssize_t count = descriptor_read(descriptor, chunk, sizeof chunk);
        if (count == 0) return true;
        if (count < 0) return FAIL(error, "%s: cannot read: %s", path, strerror(errno));
        total += (size_t)count;
        if (total > limit) return FAIL(error, "%s: too large: the limit is %zu bytes", path, limit);
        if (!buffer_append(contents, chunk, (size_t)count)) return FAIL(error, "%s: out of memory", path);
    }
}

bool file_read(const char *path, size_t limit, Buffer *contents, Error *error) {
    int descriptor = descriptor_open(path, O_RDONLY);
    if (descriptor < 0) return FAIL(error, "%s: cannot open: %s", path, strerror(errno));
    bool done = read_all(descriptor, path, limit, contents, error);
    close(descriptor);
    return done;
}

bool file_is_same(const char *first, const char *second) {
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

const char *file_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

size_t file_stem_length(const char *path) {
    const char *base = file_base_name(path), *dot = strrchr(base, '.');
    return dot && dot > base ? (size_t)(dot - path) : strlen(path);
}

bool file_has_suffix(const char *path, const char *suffix) {
    size_t length = strlen(path), tail = strlen(suffix);
    return length >= tail && strcasecmp(path + length - tail, suffix) == 0;
}

// The file that holds this code: the running program, or the shared library.
static bool own_path(char *path) {
    static const char anchor;
    Dl_info self, program;
    bool is_library = dladdr(&anchor, &self) && dladdr((const void *)getauxval(AT_PHDR), &program) &&
                      self.dli_fbase != program.dli_fbase;
    return realpath(is_library ? self.dli_fname : "/proc/self/exe", path) != NULL;
}

// Looks for `name` in each of three places, counted from the directory of this code's own file.
static bool find_installed(const char *const places[3], const char *name, char *found, Error *error) {
    char program[PATH_MAX], candidate[2 * PATH_MAX];
    if (!own_path(program)) return FAIL(error, "cannot find this program's own path: %s", strerror(errno));
    const char *directory = dirname(program);
    for (size_t i = 0; i < 3; i++) {
        snprintf(candidate, sizeof candidate, "%s/%s%s", directory, places[i], name);
        if (realpath(candidate, found)) return true;
    }
    return FAIL(error, "cannot find %s in or beside %s; the installation is incomplete", name, directory);
}

bool file_data_directory(Buffer *path, Error *error) {
    char found[PATH_MAX];
    return find_installed((const char *const[]){"", "../", "../../"}, "share/nopsim", found, error) &&
           (buffer_printf(path, "%s", found) || FAIL(error, "out of memory"));
}

bool file_find_program(const char *name, char *path, Error *error) {
    return find_installed((const char *const[]){"", "../bin/", "../../bin/"}, name, path, error);
}
