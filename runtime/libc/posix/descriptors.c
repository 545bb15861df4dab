// read and write, for the standard streams, which alone have descriptors.
#include <errno.h>
#include <unistd.h>

#include "libc/common.h"
#include "libc/stdio/stream.h"

// Like a terminal, it gives at most a line.
ssize_t read(int descriptor, void *bytes, size_t size) {
    if (descriptor != STDIN_FILENO) return refuse(EBADF);
    size_t count = 0;
    for (int c = 0; count < size && c != '\n' && (c = fgetc(stdin)) != EOF;)
        ((char *)bytes)[count++] = (char)c;
    return !count && ferror(stdin) ? -1 : (ssize_t)count;
}

ssize_t write(int descriptor, const void *bytes, size_t size) {
    if (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO) return refuse(EBADF);
    FILE *stream = descriptor == STDOUT_FILENO ? stdout : stderr;
    return fwrite(bytes, 1, size, stream) == size && !fflush(stream) ? (ssize_t)size : -1;
}
