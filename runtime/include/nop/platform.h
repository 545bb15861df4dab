// What the C library stands on. Its own definitions, which use the peripheral lines and the simulator's
// services, are weak: the operating system in system/ and the MPI library link others. Not a stable
// interface.
#ifndef _NOP_PLATFORM_H
#define _NOP_PLATFORM_H

#include <nop.h>

// Line n is read on port NOP_PORTS + n. Line 1 has no input, so its port serves for all else that the library
// sends and receives.
enum { __NOP_LIBRARY_PORT = NOP_PORTS + 1 };

// The commands of the configuration block; docs/machine.md defines them.
enum {
    __NOP_COMMAND_ID,
    __NOP_COMMAND_ROUTE,
    __NOP_COMMAND_ATTACH,
    __NOP_COMMAND_QUERY,
    __NOP_COMMAND_EXIT,
    __NOP_COMMAND_ARGUMENTS = 16,
    __NOP_COMMAND_SHAPE,
    __NOP_COMMAND_STDERR,
    __NOP_COMMAND_FILE,
    __NOP_COMMAND_PHASE,
    __NOP_COMMAND_MAIN_ENDED,
    __NOP_COMMAND_TICKS
};

// Begins a command, which goes on through the library's port.
void __nop_configure(nop_word command);

// Sends a command that has nothing but the address for its reply, and gives the reply's first word.
nop_word __nop_request(nop_word command);

// Adds a count and that many bytes to a command.
void __nop_send_text(const void *bytes, size_t size);

// The channels of the standard streams. Those of other streams are positive.
enum { __NOP_STDIN = 0, __NOP_STDOUT = -1, __NOP_STDERR = -2 };

// How a file is opened. These are the flags of the simulator's service.
enum {
    __NOP_OPEN_READ = 1,
    __NOP_OPEN_WRITE = 2,
    __NOP_OPEN_CREATE = 4,
    __NOP_OPEN_TRUNCATE = 8,
    __NOP_OPEN_APPEND = 16,
    __NOP_OPEN_EXCLUSIVE = 32
};

// Runs before main.
void __nop_prepare(void);

// The arguments for main, then NULL.
char **__nop_arguments(void);

// Returns a channel, or sets errno and returns 0. Without a name it makes a temporary file.
int __nop_open(const char *name, int flags);

// Returns a byte, EOF, or with errno set __NOP_READ_FAILED. Flushes the streams before it waits.
enum { __NOP_READ_FAILED = -2 };
int __nop_read(int channel);

// These set errno and return -1 if they fail. The bytes to write begin on a word, and are at most 256.
int __nop_write(int channel, const void *bytes, size_t size);
long __nop_seek(int channel, long offset, int origin);
int __nop_close(int channel);
int __nop_remove(const char *name);
int __nop_rename(const char *from, const char *to);

// What exit and _Exit end in. The library's own sends command 21, and calls __nop_rank_exit and
// __nop_end_run.
_Noreturn void __nop_exit(int status);

// For the MPI library: the first thing that a program does, and the last before it would end the run.
void __nop_rank_start(void);
void __nop_rank_exit(int status);

// Ends the run on every processor.
_Noreturn void __nop_end_run(int status);

// Ends this process alone.
_Noreturn void __nop_leave(void);

// Prints to stderr without linking printf. It knows %s and %d, and nothing between the two characters.
__attribute__((__format__(__printf__, 1, 2))) void __nop_complain(const char *format, ...);

#endif
