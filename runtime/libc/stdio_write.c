// Output. All streams share one line buffer, so what a process writes keeps its order, and the lines of
// different processes do not mix.
#include <nop/platform.h>

#include "stream.h"

FILE __nop_stdout = {.channel = __NOP_STDOUT, .state = STREAM_WRITES};
FILE __nop_stderr = {.channel = __NOP_STDERR, .state = STREAM_WRITES};

static int pending_channel;
static size_t pending_size;
static char pending[BUFSIZ];

int fflush(FILE *stream) {
    (void)stream;
    size_t size = pending_size;
    pending_size = 0;
    if (size) __nop_write(pending_channel, pending, size);
    return 0;
}

int fputc(int c, FILE *stream) {
    if (!(stream->state & STREAM_WRITES)) {
        stream->state |= STREAM_FAILED;
        return EOF;
    }
    if (stream->channel != pending_channel) {
        fflush(NULL);
        pending_channel = stream->channel;
    }
    c &= 0xff;
    pending[pending_size++] = (char)c;
    if (c == '\n' || pending_size == sizeof pending || stream->state & STREAM_UNBUFFERED) fflush(NULL);
    return c;
}

int putc(int c, FILE *stream) {
    return fputc(c, stream);
}

int putchar(int c) {
    return fputc(c, stdout);
}

int fputs(const char *text, FILE *stream) {
    for (; *text; text++)
        if (fputc(*text, stream) == EOF) return EOF;
    return 1;
}

int puts(const char *text) {
    fputs(text, stdout);
    return fputc('\n', stdout);
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    for (size_t i = 0; i < size * count; i++)
        if (fputc(((const char *)items)[i], stream) == EOF) return 0;
    return size ? count : 0;
}
