// Processes and pipes for programs of the NOP operating system. A program that only reads and writes needs
// none of this: stdio will do.
#ifndef OS_H
#define OS_H

#include <nop.h>

// Where bytes come from or go to. It means the same in every process.
typedef struct os_stream {
    nop_address server;
    nop_word id;
} os_stream;

#define OS_NOTHING ((os_stream){0, 0}) // is empty, and swallows what it is given
#define OS_PIPE ((os_stream){0, 1})    // for os_start: a new pipe between the child and the caller

enum { OS_CHUNK = 256 }; // the most bytes in one read or write

enum {
    OS_NOT_FOUND = -1,
    OS_NOT_A_PROGRAM = -2,
    OS_FULL = -3,     // no unit has a thread and enough memory
    OS_TOO_LONG = -4, // the arguments, with their zeros, exceed OS_CHUNK bytes
    OS_BROKEN = -5    // the pipe's reader has gone
};

typedef struct os_child {
    int id;
    os_stream input, output; // its standard streams, and so the caller's ends of any new pipes
} os_child;

// This process's standard streams.
os_stream os_input(void);
os_stream os_output(void);

// Starts the program arguments[0], and returns 0 or an error. The list ends with NULL. Passing the pipe of
// another child hands the caller's end over: it closes when the new child ends, or is refused as OS_FULL.
int os_start(os_child *child, char *const arguments[], os_stream input, os_stream output);

// Waits until that child has ended, or with id 0 any child. Returns its id, or 0 if there is none.
// The status is what its main returned, or 128 plus the cause of a fault.
int os_wait(int id, int *status);

// Waits for the bytes of one write, and returns their number: 0 at the end of the input.
int os_read(os_stream stream, void *chunk);

// Waits until a reader has taken the bytes. Returns 0 or OS_BROKEN.
int os_write(os_stream stream, const void *bytes, size_t size);

// Closes the caller's end of a child's pipe. Ending does that too.
void os_close(os_stream stream);

const char *os_error_text(int error);

#endif
