// What a FILE is, and the output buffer that all streams share.
#ifndef LIBC_STDIO_STREAM_H
#define LIBC_STDIO_STREAM_H

#include <stdio.h>

// Whole words throughout: bytes cost the machine far more.
struct __nop_file {
    int channel;
    int state;       // 0 while the stream is closed
    unsigned unread; // the bytes that ungetc gave back, the next one lowest
    unsigned unread_count;
};

enum { MOST_UNREAD = sizeof(unsigned) };

enum {
    STREAM_READS = 1,
    STREAM_WRITES = 2,
    STREAM_UNBUFFERED = 4,     // each call sends what it wrote
    STREAM_FULLY_BUFFERED = 8, // a newline does not
    STREAM_ENDED = 16,
    STREAM_FAILED = 32,
    STREAM_LOST_OUTPUT = 64 // the failure was in writing
};

// Sends what is in the buffer. If that fails, it marks the stream that wrote it.
void __nop_flush(void);

// Every function that writes puts its bytes, and then calls __nop_end_output, which gives 0 or EOF.
void __nop_put(int c, FILE *stream);
void __nop_put_text(const char *text, FILE *stream);
int __nop_end_output(FILE *stream);

#endif
