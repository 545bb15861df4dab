// The few of POSIX's calls on files that need no descriptors.
#include <nop/platform.h>
#include <unistd.h>

#include "libc/stdio/stream.h"

int access(const char *name, int mode) {
    int channel = __nop_open(name, mode & W_OK ? __NOP_OPEN_WRITE : __NOP_OPEN_READ);
    return channel ? __nop_close(channel) : -1;
}

int unlink(const char *name) {
    return __nop_remove(name);
}

// A standard stream has its usual number. That of another one serves only to tell it apart.
int fileno(FILE *stream) {
    return stream == stdin    ? STDIN_FILENO
           : stream == stdout ? STDOUT_FILENO
           : stream == stderr ? STDERR_FILENO
                              : STDERR_FILENO - __NOP_STDERR + 1 + stream->channel;
}

int fseeko(FILE *stream, off_t offset, int origin) {
    return fseek(stream, offset, origin);
}

off_t ftello(FILE *stream) {
    return ftell(stream);
}

void setlinebuf(FILE *stream) {
    setvbuf(stream, NULL, _IOLBF, 0);
}
