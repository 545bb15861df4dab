#include "support/file.h"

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

#include "support/text.h"

static bool read_all(int descriptor, const char *path, size_t limit, Buffer *contents, Error *error) {
    char chunk[16384];
    for (size_t total = 0;;) {
        ssize_t count = read(descriptor, chunk, sizeof chunk);
        if (count == 0) return true;
        if (count < 0) return FAIL(error, "%s: cannot read: %s", path, strerror(errno));
        total += (size_t)count;
        if (total > limit) return FAIL(error, "%s: too large: the limit is %zu bytes", path, limit);
        if (!buffer_append(contents, chunk, (size_t)count)) return FAIL(error, "%s: out of memory", path);
    }
}

bool file_read(const char *path, size_t limit, Buffer *contents, Error *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return FAIL(error, "%s: cannot open: %s", path, strerror(errno));
    bool done = read_all(descriptor, path, limit, contents, error);
    close(descriptor);
    return done;
}

static bool write_and_close(int descriptor, const char *bytes, size_t size) {
    while (size) {
        ssize_t count = write(descriptor, bytes, size);
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) {
            int cause = errno;
            close(descriptor);
            errno = cause;
            return false;
        }
        bytes += count;
        size -= (size_t)count;
    }
    return close(descriptor) == 0;
}

// The number of the descriptor that the path stands for, or -1.
static int named_descriptor(const char *path) {
    static const char *const standard[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    for (int i = 0; i < (int)COUNT_OF(standard); i++)
        if (strcmp(path, standard[i]) == 0) return i;
    uint64_t number;
    return strncmp(path, "/dev/fd/", 8) == 0 && text_to_number(path + 8, INT_MAX, &number) ? (int)number : -1;
}

bool file_is_stream(const char *path) {
    struct stat status;
    return named_descriptor(path) >= 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static bool replace(const char *path, const void *bytes, size_t size) {
    char resolved[PATH_MAX], temporary[PATH_MAX + 32];
    const char *target = realpath(path, resolved) ? resolved : path; // keep a symbolic link
    snprintf(temporary, sizeof temporary, "%s.%ld.tmp", target, (long)getpid());
    int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) return false;
    if (write_and_close(descriptor, bytes, size) && rename(temporary, target) == 0) return true;
    int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

bool file_write(const char *path, const void *bytes, size_t size, Error *error) {
    if (file_is_stream(path)) {
        // Opening a descriptor anew would not move the position that it shares with the shell.
        int descriptor =
            named_descriptor(path) >= 0 ? dup(named_descriptor(path)) : open(path, O_WRONLY | O_CLOEXEC);
        if (descriptor >= 0 && write_and_close(descriptor, bytes, size)) return true;
    } else if (replace(path, bytes, size)) {
        return true;
    }
    return FAIL(error, "%s: cannot write: %s", path, strerror(errno));
}

bool file_check_writable(const char *path, Error *error) {
    struct stat status;
    char copy[PATH_MAX];
    if (!*path) return FAIL(error, "the name of an output file is empty");
    if (file_is_stream(path)) return true;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return FAIL(error, "%s: cannot write: %s", path, strerror(EISDIR));
    snprintf(copy, sizeof copy, "%s", path);
    if (access(dirname(copy), W_OK | X_OK) == 0) return true;
    return FAIL(error, "%s: cannot write: %s", path, strerror(errno));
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

bool file_data_directory(Buffer *path, Error *error) {
    char program[PATH_MAX], candidate[PATH_MAX + 32], resolved[PATH_MAX];
    if (!own_path(program)) return FAIL(error, "cannot find this program's own path: %s", strerror(errno));
    const char *directory = dirname(program);
    static const char *const places[] = {"share/nopsim", "../share/nopsim", "../../share/nopsim"};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        snprintf(candidate, sizeof candidate, "%s/%s", directory, places[i]);
        if (realpath(candidate, resolved))
            return buffer_printf(path, "%s", resolved) || FAIL(error, "out of memory");
    }
    return FAIL(error, "cannot find share/nopsim in or beside %s; the installation is incomplete", directory);
}
