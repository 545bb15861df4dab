// Input.
#include <nop/platform.h>
#include <stdlib.h>
#include <sys/types.h>

#include "stream.h"

FILE __nop_stdin = {.channel = __NOP_STDIN, .state = STREAM_READS};

int fgetc(FILE *stream) {
    int c = stream->unread - 1;
    stream->unread = 0;
    if (c != EOF || stream->state & STREAM_ENDED) return c;
    if (!(stream->state & STREAM_READS)) {
        stream->state |= STREAM_FAILED;
        return EOF;
    }
    c = __nop_read(stream->channel);
    if (c == EOF) stream->state |= STREAM_ENDED;
    return c;
}

int getc(FILE *stream) {
    return fgetc(stream);
}

int getchar(void) {
    return fgetc(stdin);
}

int ungetc(int c, FILE *stream) {
    if (c == EOF || stream->unread) return EOF;
    stream->state &= ~STREAM_ENDED;
    stream->unread = (c & 0xff) + 1;
    return c & 0xff;
}

char *fgets(char *line, int size, FILE *stream) {
    int length = 0, c = 0;
    while (length < size - 1 && c != '\n' && (c = fgetc(stream)) != EOF) line[length++] = (char)c;
    if (size < 1 || (c == EOF && length == 0)) return NULL;
    line[length] = '\0';
    return line;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream) {
    size_t length = 0;
    for (int c; length < size * count && (c = fgetc(stream)) != EOF;) ((char *)items)[length++] = (char)c;
    return size ? length / size : 0;
}

// Weak, because standard C leaves the name to programs, and many use it.
__attribute__((weak)) ssize_t getline(char **line, size_t *capacity, FILE *stream) {
    size_t length = 0;
    if (!*line) *capacity = 0;
    for (int c = 0; c != '\n' && (c = fgetc(stream)) != EOF;) {
        if (length + 2 > *capacity) {
            size_t larger = length + length / 2 + 60;
            char *moved = realloc(*line, larger);
            if (!moved) return -1;
            *line = moved;
            *capacity = larger;
        }
        (*line)[length++] = (char)c;
        (*line)[length] = '\0';
    }
    return length ? (ssize_t)length : -1;
}
