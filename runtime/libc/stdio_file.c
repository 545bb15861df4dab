// Opening, closing and the state of streams.
#include <errno.h>
#include <nop/platform.h>
#include <string.h>

#include "stream.h"

static FILE files[FOPEN_MAX - 3]; // free while the state is 0

static FILE *refuse(int reason) {
    errno = reason;
    return NULL;
}

FILE *fopen(const char *name, const char *mode) {
    if (*mode != 'r' && *mode != 'w' && *mode != 'a') return refuse(EINVAL);
    int state = strchr(mode, '+') ? STREAM_READS | STREAM_WRITES
                : *mode == 'r'    ? STREAM_READS
                                  : STREAM_WRITES;
    for (FILE *stream = files; stream < files + sizeof files / sizeof *files; stream++) {
        if (stream->state) continue;
        int channel = __nop_open(name, state & STREAM_WRITES);
        if (!channel) return NULL;
        stream->channel = channel;
        stream->state = state;
        stream->unread = 0;
        return stream;
    }
    return refuse(ENOMEM);
}

int fclose(FILE *stream) {
    fflush(stream);
    __nop_close(stream->channel);
    stream->state = 0;
    return 0;
}

int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
    (void)buffer, (void)size;
    stream->state = (stream->state & ~STREAM_UNBUFFERED) | (mode == _IONBF ? STREAM_UNBUFFERED : 0);
    return 0;
}

void setbuf(FILE *stream, char *buffer) {
    setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ);
}

// Every stream is like a pipe.
long ftell(FILE *stream) {
    (void)stream;
    errno = ESPIPE;
    return -1;
}

int fseek(FILE *stream, long offset, int origin) {
    (void)offset, (void)origin;
    return (int)ftell(stream);
}

void clearerr(FILE *stream) {
    stream->state &= ~(STREAM_ENDED | STREAM_FAILED);
}

int feof(FILE *stream) {
    return (stream->state & STREAM_ENDED) != 0;
}

int ferror(FILE *stream) {
    return (stream->state & STREAM_FAILED) != 0;
}
