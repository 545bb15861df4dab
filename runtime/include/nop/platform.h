// What the C library stands on. Its own definitions, which use the peripheral lines, are weak: the operating
// system in system/ links others. Not a stable interface.
#ifndef _NOP_PLATFORM_H
#define _NOP_PLATFORM_H

#include <nop.h>

// Line n is read on port NOP_PORTS + n. Line 1 has no input, so its port serves for all else that the library
// sends and receives.
enum { __NOP_LIBRARY_PORT = NOP_PORTS + 1 };

enum { __NOP_COMMAND_ID, __NOP_COMMAND_ROUTE, __NOP_COMMAND_ATTACH, __NOP_COMMAND_QUERY, __NOP_COMMAND_EXIT };

// Begins a command to the configuration block.
static inline void __nop_configure(nop_word command) {
    nop_connect(__NOP_LIBRARY_PORT, nop_unit(2, 0));
    nop_send(__NOP_LIBRARY_PORT, command);
}

// The channels of the standard streams. Those of other streams are positive.
enum { __NOP_STDIN = 0, __NOP_STDOUT = -1, __NOP_STDERR = -2 };

// Runs before main.
void __nop_prepare(void);

// The arguments for main, then NULL.
char **__nop_arguments(void);

// Returns a channel, or sets errno and returns 0.
int __nop_open(const char *name, int for_writing);
void __nop_close(int channel);

// Returns a byte or EOF. Flushes the streams before it waits.
int __nop_read(int channel);
void __nop_write(int channel, const char *bytes, size_t size);

_Noreturn void __nop_exit(int status);

// Ends this process alone.
_Noreturn void __nop_leave(void);

#endif
