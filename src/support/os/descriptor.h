// Reading and writing descriptors of any kind, whatever signals arrive and whether or not they block.
#ifndef SUPPORT_OS_DESCRIPTOR_H
#define SUPPORT_OS_DESCRIPTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

// Like open and read, but they wait on after a signal. The descriptor is closed on exec.
int descriptor_open(const char *path, int flags);
ssize_t descriptor_read(int descriptor, void *bytes, size_t size);

// Writes all, waiting if need be. False with errno set if that fails.
bool descriptor_write(int descriptor, const void *bytes, size_t size);

// Closes it and leaves errno as it was.
void descriptor_discard(int descriptor);

// For a program that has been told to end, and safe in a signal handler: while this is set, a signal makes a
// waiting call fail with EINTR. It holds for the whole process, so libnopsim never sets it.
void descriptor_set_impatient(bool impatient);

#endif
