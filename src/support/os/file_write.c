// The part of file.h that writes, and loses nothing.
#include "support/os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/os/clock.h"
#include "support/os/descriptor.h"
#include "support/text.h"

enum { MAX_SYMBOLIC_LINKS = 40, TEMPORARY_NAME_TRIES = 100 };

// The number of the descriptor that the path stands for, or -1.
static int named_descriptor(const char *path) {
    static const char *const standard[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    if (strcmp(path, "-") == 0) return STDOUT_FILENO;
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

// The entry that a path leads to, past any symbolic links. It need not exist.
typedef struct Target {
    int directory; // opened with O_PATH
    char name[PATH_MAX];
} Target;

// Moves the directories of the name into the descriptor.
static bool enter_directory(Target *target) {
    char directories[PATH_MAX + 1];
    const char *base = file_base_name(target->name);
    snprintf(directories, sizeof directories, "%.*s.", (int)(base - target->name), target->name);
    int inner = openat(target->directory, directories, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (target->directory >= 0) descriptor_discard(target->directory);
    target->directory = inner;
    memmove(target->name, base, strlen(base) + 1);
    return inner >= 0;
}

static bool find_target(const char *path, Target *target) {
    target->directory = AT_FDCWD;
    if (snprintf(target->name, PATH_MAX, "%s", path) >= PATH_MAX) return errno = ENAMETOOLONG, false;
    for (int links = 0; links < MAX_SYMBOLIC_LINKS; links++) {
        if (!enter_directory(target)) return false;
        char link[PATH_MAX];
        ssize_t length = readlinkat(target->directory, target->name, link, sizeof link - 1);
        if (length < 0 && errno == ENAMETOOLONG) return descriptor_discard(target->directory), false;
        if (length < 0) return true;
        snprintf(target->name, PATH_MAX, "%.*s", (int)length, link);
    }
    close(target->directory);
    return errno = ELOOP, false;
}

// Some file systems cannot sync, and say EINVAL.
static bool sync_and_close(int descriptor, bool written) {
    if (written && (fsync(descriptor) == 0 || errno == EINVAL)) return close(descriptor) == 0;
    descriptor_discard(descriptor);
    return false;
}

// Only root can give a file away, but its owner may still be able to keep the group.
static void copy_attributes(int descriptor, const struct stat *old) {
    bool same_owner = fchown(descriptor, old->st_uid, old->st_gid) == 0;
    if (!same_owner && fchown(descriptor, (uid_t)-1, old->st_gid) != 0) errno = 0;
    fchmod(descriptor, old->st_mode & (same_owner ? 07777 : 0777));
}

static int create_temporary(const Target *target, mode_t mode, char *name, size_t size) {
    int descriptor = -1;
    for (int tries = 0; descriptor < 0 && (!tries || errno == EEXIST) && tries < TEMPORARY_NAME_TRIES;
         tries++) {
        snprintf(name, size, ".nop-%ld-%x.tmp", (long)getpid(), (unsigned)clock_now());
        descriptor = openat(target->directory, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    }
    return descriptor;
}

// Syncing can take longer than a short run, so it is spent only where there are old contents to lose.
static bool replace(const Target *target, const void *bytes, size_t size) {
    struct stat old;
    char temporary[64];
    bool exists = fstatat(target->directory, target->name, &old, 0) == 0;
    int descriptor = create_temporary(target, exists ? 0600 : 0666, temporary, sizeof temporary);
    if (descriptor < 0) return false;
    if (exists) copy_attributes(descriptor, &old);
    bool written = descriptor_write(descriptor, bytes, size);
    if (!(exists || !written ? sync_and_close(descriptor, written) : close(descriptor) == 0) ||
        renameat(target->directory, temporary, target->directory, target->name) != 0) {
        int cause = errno;
        unlinkat(target->directory, temporary, 0);
        return errno = cause, false;
    }
    int directory = exists ? openat(target->directory, ".", O_RDONLY | O_CLOEXEC) : -1;
    return directory < 0 || sync_and_close(directory, true);
}

// The room is claimed first, so that a full disk leaves the old contents.
static bool overwrite(int descriptor, const void *bytes, size_t size) {
    struct stat old;
    if (fstat(descriptor, &old) != 0) return sync_and_close(descriptor, false);
    int problem =
        (off_t)size > old.st_size ? posix_fallocate(descriptor, old.st_size, (off_t)size - old.st_size) : 0;
    if (problem && ftruncate(descriptor, old.st_size) == 0) errno = problem;
    return sync_and_close(descriptor, !problem && descriptor_write(descriptor, bytes, size) &&
                                          ftruncate(descriptor, (off_t)size) == 0);
}

static bool write_regular(const char *path, const void *bytes, size_t size) {
    Target target;
    if (!find_target(path, &target)) return false;
    bool done = replace(&target, bytes, size);
    int cause = errno;
    close(target.directory);
    // The directory is read-only or sticky, or the file is a mount point, as in a container.
    bool is_protected = !done && (cause == EACCES || cause == EPERM || cause == EROFS || cause == EBUSY);
    int descriptor = is_protected ? descriptor_open(path, O_WRONLY) : -1;
    errno = cause;
    return descriptor < 0 ? done : overwrite(descriptor, bytes, size);
}

static bool write_stream(const char *path, const void *bytes, size_t size) {
    // Opening a descriptor anew would not move the position that it shares with the shell.
    if (named_descriptor(path) >= 0) return descriptor_write(named_descriptor(path), bytes, size);
    int descriptor = descriptor_open(path, O_WRONLY);
    if (descriptor < 0) return false;
    if (descriptor_write(descriptor, bytes, size)) return close(descriptor) == 0;
    descriptor_discard(descriptor);
    return false;
}

static bool refuse(const char *path, int cause, Error *error) {
    return FAIL(error, "%s: cannot write: %s", strcmp(path, "-") == 0 ? "standard output" : path,
                strerror(cause));
}

bool file_write(const char *path, const void *bytes, size_t size, Error *error) {
    return (file_is_stream(path) ? write_stream : write_regular)(path, bytes, size) ||
           refuse(path, errno, error);
}

bool file_check_writable(const char *path, Error *error) {
    struct stat status;
    Target target;
    if (!*path) return FAIL(error, "the name of an output file is empty");
    if (file_is_stream(path)) return true;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) return refuse(path, EISDIR, error);
    if (access(path, W_OK) == 0) return true;
    if (!find_target(path, &target)) return refuse(path, errno, error);
    bool can_create = faccessat(target.directory, ".", W_OK | X_OK, 0) == 0;
    descriptor_discard(target.directory);
    return can_create || refuse(path, errno, error);
}

// Replacing a file would take a lock on the file itself away with it, so the lock is on its directory.
int file_lock(const char *path, Error *error) {
    Target target;
    if (!find_target(path, &target)) return refuse(path, errno, error), -1;
    int descriptor = openat(target.directory, ".", O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) descriptor = openat(target.directory, target.name, O_RDONLY | O_CLOEXEC);
    descriptor_discard(target.directory);
    if (descriptor < 0) return refuse(path, errno, error), -1;
    while (flock(descriptor, LOCK_EX) != 0 && errno == EINTR)
        continue; // a file system without locks has to do
    return descriptor;
}

bool file_make_directory(const char *path, Error *error) {
    char parent[PATH_MAX];
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        snprintf(parent, sizeof parent, "%.*s", (int)(slash - path), path);
        mkdir(parent, 0777); // if this fails, so does the last
    }
    return mkdir(path, 0777) == 0 || errno == EEXIST ||
           FAIL(error, "%s: cannot make the directory: %s", path, strerror(errno));
}
