// What the parts of the library's own platform share. A channel is a standard stream, the number of a
// peripheral line, or from NOP_LINES on a file by name.
#ifndef LIBC_PLATFORM_H
#define LIBC_PLATFORM_H

#include <nop/platform.h>

// For what the operating system or the MPI library defines in its own way.
#define REPLACEABLE __attribute__((weak))

enum { PORT = __NOP_LIBRARY_PORT };

// Weak, so that only a program that opens files links them.
__attribute__((weak)) int __nop_read_file(int channel);
__attribute__((weak)) int __nop_write_file(int channel, const void *bytes, size_t size);

#endif
