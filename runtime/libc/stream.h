// What a FILE is.
#ifndef LIBC_STREAM_H
#define LIBC_STREAM_H

#include <stdio.h>

// Whole words throughout: bytes cost the machine far more.
struct __nop_file {
    int channel;
    int state;
    int unread; // the byte that ungetc gave back, plus one
};

enum { STREAM_READS = 1, STREAM_WRITES = 2, STREAM_UNBUFFERED = 4, STREAM_ENDED = 8, STREAM_FAILED = 16 };

#endif
