#include "support/os/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <unistd.h>

static atomic_bool is_impatient;

void descriptor_set_impatient(bool impatient) {
    is_impatient = impatient;
}

// After a call has failed: waits for the event if that is what was missing.
static bool should_retry(int descriptor, short event) {
    if (errno == EAGAIN && poll(&(struct pollfd){descriptor, event, 0}, 1, -1) >= 0) return true;
    return errno == EINTR && !is_impatient;
}

int descriptor_open(const char *path, int flags) {
    for (;;) {
        int descriptor = open(path, flags | O_CLOEXEC | O_NOCTTY, 0666);
        if (descriptor >= 0 || errno != EINTR || is_impatient) return descriptor;
    }
}

ssize_t descriptor_read(int descriptor, void *bytes, size_t size) {
    for (;;) {
        ssize_t count = read(descriptor, bytes, size);
        if (count >= 0 || !should_retry(descriptor, POLLIN)) return count;
    }
}

bool descriptor_write(int descriptor, const void *bytes, size_t size) {
    for (const char *next = bytes; size;) {
        ssize_t count = write(descriptor, next, size);
        if (count < 0 && !should_retry(descriptor, POLLOUT)) return false;
        if (count > 0) next += count, size -= (size_t)count;
    }
    return true;
}

void descriptor_discard(int descriptor) {
    int cause = errno;
    close(descriptor);
    errno = cause;
}
