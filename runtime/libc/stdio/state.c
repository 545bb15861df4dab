// The buffering and the indicators of a stream.
#include "stream.h"

int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
    (void)buffer, (void)size;
    if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
    stream->state &= ~(STREAM_UNBUFFERED | STREAM_FULLY_BUFFERED);
    if (mode == _IONBF) stream->state |= STREAM_UNBUFFERED;
    // The standard streams stay with whole lines, so that those of different processes do not mix.
    if (mode == _IOFBF && stream->channel > 0) stream->state |= STREAM_FULLY_BUFFERED;
    return 0;
}

void setbuf(FILE *stream, char *buffer) {
    setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ);
}

void clearerr(FILE *stream) {
    stream->state &= ~(STREAM_ENDED | STREAM_FAILED | STREAM_LOST_OUTPUT);
}

int feof(FILE *stream) {
    return (stream->state & STREAM_ENDED) != 0;
}

int ferror(FILE *stream) {
    return (stream->state & STREAM_FAILED) != 0;
}
