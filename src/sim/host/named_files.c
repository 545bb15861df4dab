#include "sim/host/named_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/os/confined_path.h"
#include "support/os/descriptor.h"

enum {
    OPEN_READ = 1,
    OPEN_WRITE = 2,
    OPEN_CREATE = 4,
    OPEN_TRUNCATE = 8,
    OPEN_APPEND = 16,
    OPEN_EXCLUSIVE = 32,
    OPEN_FLAGS = 63,
};

bool named_files_open(NamedFiles *files, const char *directory, Error *error) {
    files->directory = descriptor_open(directory, O_PATH | O_DIRECTORY);
    files->is_open = files->directory >= 0;
    for (unsigned handle = 0; handle < MAX_OPEN_FILES; handle++) files->descriptors[handle] = -1;
    return files->is_open || FAIL(error, "--dir %s: %s", directory, strerror(errno));
}

void named_files_close(NamedFiles *files) {
    if (!files->is_open) return;
    for (unsigned handle = 0; handle < MAX_OPEN_FILES; handle++)
        if (files->descriptors[handle] >= 0) close(files->descriptors[handle]);
    close(files->directory);
    files->is_open = false;
}

// The functions below give a result, or -1 with errno set.
static int refuse(int cause) {
    errno = cause;
    return -1;
}

static bool resolve(const NamedFiles *files, const GuestText *name, bool follows_last, ConfinedPath *path) {
    if (strlen(name->bytes) != name->size) return refuse(EINVAL) == 0;
    return confined_path_resolve(files->directory, name->bytes, follows_last, path);
}

static int free_handle(const NamedFiles *files) {
    for (int handle = 0; handle < MAX_OPEN_FILES; handle++)
        if (files->descriptors[handle] < 0) return handle;
    return refuse(EMFILE);
}

static int host_flags(Word flags) {
    int access = !(flags & OPEN_WRITE) ? O_RDONLY : flags & OPEN_READ ? O_RDWR : O_WRONLY;
    return access | (flags & OPEN_CREATE ? O_CREAT : 0) | (flags & OPEN_TRUNCATE ? O_TRUNC : 0) |
           (flags & OPEN_APPEND ? O_APPEND : 0) | (flags & OPEN_EXCLUSIVE ? O_EXCL : 0);
}

// A pipe or a device would make the run depend on the host's timing, and merely opening one can have effects.
static int open_regular(const ConfinedPath *path, int flags) {
    struct stat status;
    if (fstatat(path->directory, path->name, &status, AT_SYMLINK_NOFOLLOW) == 0 && !S_ISREG(status.st_mode))
        return refuse(flags & O_EXCL ? EEXIST : S_ISDIR(status.st_mode) ? EISDIR : EACCES);
    return openat(path->directory, path->name, flags | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0666);
}

static int open_file(NamedFiles *files, Word flags, const GuestText *name) {
    if (flags & ~(Word)OPEN_FLAGS || (flags & OPEN_TRUNCATE && !(flags & OPEN_WRITE))) return refuse(EINVAL);
    int handle = free_handle(files);
    ConfinedPath path;
    if (handle < 0 || !resolve(files, name, !(flags & OPEN_EXCLUSIVE), &path)) return -1;
    files->descriptors[handle] = open_regular(&path, host_flags(flags));
    descriptor_discard(path.directory);
    return files->descriptors[handle] < 0 ? -1 : handle;
}

// Not every file system has O_TMPFILE, so the file has a name for a moment.
static int open_temporary(NamedFiles *files) {
    int handle = free_handle(files);
    if (handle < 0) return -1;
    char name[64];
    unsigned number = 0;
    do {
        snprintf(name, sizeof name, ".nop-%ld-%u.tmp", (long)getpid(), number++);
        files->descriptors[handle] =
            openat(files->directory, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    } while (files->descriptors[handle] < 0 && errno == EEXIST);
    if (files->descriptors[handle] < 0) return -1;
    unlinkat(files->directory, name, 0);
    return handle;
}

static int remove_file(const NamedFiles *files, const GuestText *name) {
    ConfinedPath path;
    if (!resolve(files, name, false, &path)) return -1;
    int result = unlinkat(path.directory, path.name, 0);
    if (result != 0 && errno == EISDIR) result = unlinkat(path.directory, path.name, AT_REMOVEDIR);
    descriptor_discard(path.directory);
    return result;
}

static int rename_file(const NamedFiles *files, const GuestText names[2]) {
    ConfinedPath from, to;
    if (!resolve(files, &names[0], false, &from)) return -1;
    int result = -1;
    if (resolve(files, &names[1], false, &to)) {
        result = renameat(from.directory, from.name, to.directory, to.name);
        descriptor_discard(to.directory);
    }
    descriptor_discard(from.directory);
    return result;
}

// Positions must fit the guest's long, so one that would not is taken back.
static int seek(int descriptor, int32_t offset, Word whence) {
    static const int origins[] = {SEEK_SET, SEEK_CUR, SEEK_END};
    if (whence >= sizeof origins / sizeof *origins) return refuse(EINVAL);
    off_t before = lseek(descriptor, 0, SEEK_CUR), after = lseek(descriptor, offset, origins[whence]);
    if (after <= INT32_MAX) return (int)after;
    lseek(descriptor, before, SEEK_SET);
    return refuse(EOVERFLOW);
}

static int use_handle(NamedFiles *files, const FileRequest *request, uint8_t *bytes) {
    const Word *numbers = request->numbers;
    int descriptor = numbers[0] < MAX_OPEN_FILES ? files->descriptors[numbers[0]] : -1;
    if (descriptor < 0) return refuse(EBADF);
    switch (request->operation) {
    case FILE_READ:
        return (int)descriptor_read(descriptor, bytes,
                                    numbers[1] < MAX_TEXT_BYTES ? numbers[1] : MAX_TEXT_BYTES);
    case FILE_WRITE:
        return descriptor_write(descriptor, request->texts[0].bytes, request->texts[0].size)
                   ? (int)request->texts[0].size
                   : -1;
    case FILE_SEEK: return seek(descriptor, (int32_t)numbers[1], numbers[2]);
    default: files->descriptors[numbers[0]] = -1; return close(descriptor);
    }
}

void named_files_serve(NamedFiles *files, const FileRequest *request, FileReply *reply) {
    int result;
    switch (request->operation) {
    case FILE_OPEN: result = open_file(files, request->numbers[0], &request->texts[0]); break;
    case FILE_REMOVE: result = remove_file(files, &request->texts[0]); break;
    case FILE_RENAME: result = rename_file(files, request->texts); break;
    case FILE_TEMPORARY: result = open_temporary(files); break;
    default: result = use_handle(files, request, reply->bytes);
    }
    reply->result = result < 0 ? -errno : result;
}
