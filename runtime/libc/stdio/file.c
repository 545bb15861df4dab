// Opening, closing and positioning streams.
#include <errno.h>
#include <nop/platform.h>

#include "libc/common.h"
#include "stream.h"

enum { STANDARD_STREAMS = 3, ACCESS = __NOP_OPEN_READ | __NOP_OPEN_WRITE };
_Static_assert((int)STREAM_READS == __NOP_OPEN_READ && (int)STREAM_WRITES == __NOP_OPEN_WRITE,
               "a stream takes its access from the flags");

static FILE files[FOPEN_MAX - STANDARD_STREAMS];

static FILE *no_stream(int reason) {
    errno = reason;
    return NULL;
}

// Gives 0 for what is not a mode.
static int flags_of(const char *mode) {
    int flags = *mode == 'r'   ? __NOP_OPEN_READ
                : *mode == 'w' ? __NOP_OPEN_WRITE | __NOP_OPEN_CREATE | __NOP_OPEN_TRUNCATE
                : *mode == 'a' ? __NOP_OPEN_WRITE | __NOP_OPEN_CREATE | __NOP_OPEN_APPEND
                               : 0;
    while (flags && *++mode) {
        if (*mode == '+') flags |= ACCESS;
        if (*mode == 'x' && flags & __NOP_OPEN_CREATE) flags |= __NOP_OPEN_EXCLUSIVE;
    }
    return flags;
}

static FILE *open_as(FILE *stream, const char *name, int flags) {
    if (!flags) return no_stream(EINVAL);
    int channel = __nop_open(name, flags);
    if (!channel) return NULL;
    // A peripheral line or a standard stream may be watched, so it gets each line at once.
    int is_file = channel >= NOP_LINES;
    *stream = (FILE){.channel = channel, .state = (flags & ACCESS) | (is_file ? STREAM_FULLY_BUFFERED : 0)};
    return stream;
}

static FILE *open_new(const char *name, int flags) {
    for (FILE *stream = files; stream < files + sizeof files / sizeof *files; stream++)
        if (!stream->state) return open_as(stream, name, flags);
    return no_stream(EMFILE);
}

FILE *fopen(const char *name, const char *mode) {
    return name ? open_new(name, flags_of(mode)) : no_stream(EFAULT);
}

FILE *tmpfile(void) {
    return open_new(NULL, ACCESS);
}

int fclose(FILE *stream) {
    if (!stream->state) return refuse(EBADF);
    int result = fflush(stream);
    stream->state = 0;
    stream->unread_count = 0;
    return __nop_close(stream->channel) | result;
}

// Without a name, the stream can keep or give up the access that it has.
FILE *freopen(const char *name, const char *mode, FILE *stream) {
    int flags = flags_of(mode);
    if (!name && flags && !(flags & ACCESS & ~stream->state)) {
        __nop_flush();
        stream->state = (stream->state & STREAM_FULLY_BUFFERED) | (flags & ACCESS);
        return stream;
    }
    fclose(stream);
    return name ? open_as(stream, name, flags) : no_stream(EBADF);
}

int remove(const char *name) {
    return __nop_remove(name);
}

int rename(const char *from, const char *to) {
    return __nop_rename(from, to);
}

long ftell(FILE *stream) {
    __nop_flush();
    long position = __nop_seek(stream->channel, 0, SEEK_CUR);
    return position > 0 ? position - (long)stream->unread_count : position;
}

int fseek(FILE *stream, long offset, int origin) {
    if (origin != SEEK_SET && origin != SEEK_CUR && origin != SEEK_END) return refuse(EINVAL);
    if (origin == SEEK_CUR) offset -= (long)stream->unread_count;
    int failed_before = stream->state & STREAM_LOST_OUTPUT;
    if ((fflush(stream) && !failed_before) || __nop_seek(stream->channel, offset, origin) < 0) return -1;
    stream->unread_count = 0;
    stream->state &= ~STREAM_ENDED;
    return 0;
}

void rewind(FILE *stream) {
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}

int fgetpos(FILE *stream, fpos_t *position) {
    position->__offset = ftell(stream);
    return position->__offset < 0 ? -1 : 0;
}

int fsetpos(FILE *stream, const fpos_t *position) {
    return fseek(stream, position->__offset, SEEK_SET);
}

static int exists(const char *name) {
    int kept = errno, channel = __nop_open(name, __NOP_OPEN_READ);
    if (channel) __nop_close(channel);
    errno = kept;
    return channel != 0;
}

char *tmpnam(char *name) {
    static char own[L_tmpnam];
    static unsigned serial;
    if (!name) name = own;
    while (serial < TMP_MAX) {
        __builtin_memcpy(name, "tmp0000", L_tmpnam);
        for (unsigned rest = serial++, at = L_tmpnam - 1; rest; rest /= 10)
            name[--at] = (char)('0' + rest % 10);
        if (!exists(name)) return name;
    }
    return NULL;
}
