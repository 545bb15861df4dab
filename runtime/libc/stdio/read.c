// Input.
#include <errno.h>
#include <nop/platform.h>

#include "stream.h"

FILE __nop_stdin = {.channel = __NOP_STDIN, .state = STREAM_READS};

int fgetc(FILE *stream) {
    if (stream->unread_count) {
        unsigned unread = stream->unread;
        stream->unread = unread >> 8;
        stream->unread_count--;
        return (uint8_t)unread;
    }
    int state = stream->state, c = __NOP_READ_FAILED;
    if (state & STREAM_ENDED) return EOF;
    if (state & STREAM_WRITES) __nop_flush();
    if (state & STREAM_READS)
        c = __nop_read(stream->channel);
    else
        errno = EBADF;
    if (c >= 0) return c;
    stream->state |= c == EOF ? STREAM_ENDED : STREAM_FAILED;
    return EOF;
}

int getc(FILE *stream) {
    return fgetc(stream);
}

int getchar(void) {
    return fgetc(stdin);
}

int ungetc(int c, FILE *stream) {
    if (c == EOF || stream->unread_count == MOST_UNREAD) return EOF;
    stream->state &= ~STREAM_ENDED;
    stream->unread = stream->unread << 8 | (c & 0xff);
    stream->unread_count++;
    return c & 0xff;
}

char *fgets(char *line, int size, FILE *stream) {
    int length = 0, c = 0;
    while (length < size - 1 && c != '\n' && (c = fgetc(stream)) != EOF) line[length++] = (char)c;
    if (size < 1 || (c == EOF && (length == 0 || !(stream->state & STREAM_ENDED)))) return NULL;
    line[length] = '\0';
    return line;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream) {
    size_t length = 0;
    for (int c; length < size * count && (c = fgetc(stream)) != EOF;) ((char *)items)[length++] = (char)c;
    return size ? length / size : 0;
}
