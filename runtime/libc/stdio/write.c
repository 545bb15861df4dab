// Output. All streams share one buffer, so what a process writes keeps its order, and the lines of different
// processes do not mix.
#include <errno.h>
#include <nop/platform.h>

#include "libc/common.h"
#include "stream.h"

FILE __nop_stdout = {.channel = __NOP_STDOUT, .state = STREAM_WRITES};
FILE __nop_stderr = {.channel = __NOP_STDERR, .state = STREAM_WRITES};

// Bytes enter a word at its top, which is quicker than storing them. So an unfinished word has them too high.
static uint32_t pending[BUFSIZ / 4];
static size_t pending_size;
static FILE *pending_stream;

SHARED void __nop_flush(void) {
    size_t size = pending_size;
    if (!size) return;
    pending_size = 0;
    pending[(size - 1) / 4] >>= -size * 8 % 32;
    if (__nop_write(pending_stream->channel, pending, size))
        pending_stream->state |= STREAM_FAILED | STREAM_LOST_OUTPUT;
}

int fflush(FILE *stream) {
    if (!stream) stream = pending_stream;
    __nop_flush();
    return stream && stream->state & STREAM_LOST_OUTPUT ? EOF : 0;
}

SHARED void __nop_put(int c, FILE *stream) {
    if (!(stream->state & STREAM_WRITES)) return;
    if (stream != pending_stream) {
        __nop_flush();
        pending_stream = stream;
    }
    uint32_t *word = &pending[pending_size / 4], byte = (uint32_t)c << 24;
    *word = *word >> 8 | byte;
    if (++pending_size == BUFSIZ || (byte == '\n' << 24 && !(stream->state & STREAM_FULLY_BUFFERED)))
        __nop_flush();
}

SHARED void __nop_put_text(const char *text, FILE *stream) {
    for (; *text; text++) __nop_put(*text, stream);
}

SHARED int __nop_end_output(FILE *stream) {
    if (stream->state & STREAM_UNBUFFERED) __nop_flush();
    if (stream->state & STREAM_WRITES) return stream->state & STREAM_LOST_OUTPUT ? EOF : 0;
    stream->state |= STREAM_FAILED;
    errno = EBADF;
    return EOF;
}

int fputc(int c, FILE *stream) {
    __nop_put(c, stream);
    return __nop_end_output(stream) | (c & 0xff);
}

int putc(int c, FILE *stream) {
    return fputc(c, stream);
}

int putchar(int c) {
    return fputc(c, stdout);
}

int fputs(const char *text, FILE *stream) {
    __nop_put_text(text, stream);
    return __nop_end_output(stream) | 1;
}

int puts(const char *text) {
    __nop_put_text(text, stdout);
    return fputc('\n', stdout);
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    size_t length = size * count;
    for (size_t i = 0; i < length; i++) __nop_put(((const char *)items)[i], stream);
    return length && !__nop_end_output(stream) ? count : 0;
}
