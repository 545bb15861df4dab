// Files by name, through the simulator's service.
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "libc/common.h"
#include "libc/stdio/stream.h"
#include "platform.h"

enum { OPEN, CLOSE, READ, WRITE, SEEK, REMOVE, RENAME, TEMPORARY, CHECK_LINE }; // the service's operations
enum { HANDLES = 16, LONGEST_TEXT = 256, FIRST_FILE_LINE = 2 };

// What has been read ahead. A file gets one when it is first read; without one it is read byte by byte.
typedef struct ReadBuffer {
    int used, size;
    nop_word words[LONGEST_TEXT / sizeof(nop_word)];
} ReadBuffer;

static ReadBuffer *buffers[HANDLES];

static int handle_of(int channel) {
    return channel - NOP_LINES;
}

static void begin(nop_word operation) {
    __nop_configure(__NOP_COMMAND_FILE);
    nop_send(PORT, nop_self(PORT));
    nop_send(PORT, operation);
}

static void begin_on(nop_word operation, int channel) {
    begin(operation);
    nop_send(PORT, (nop_word)handle_of(channel));
}

// Ends the command, and gives its result or -1. The rest of the reply goes to `words`.
static int finish_into(nop_word *words) {
    nop_end(PORT);
    int result = (int)__nop_in(PORT);
    while (__nop_inmore(PORT)) *words++ = __nop_in(PORT);
    return result < 0 ? refuse(-result) : result;
}

static int finish(void) {
    nop_word none;
    return finish_into(&none);
}

static int is_too_long(const char *name) {
    return strlen(name) > LONGEST_TEXT;
}

static void send_name(const char *name) {
    __nop_send_text(name, strlen(name));
}

// The channel of "/dev/stdout", "/dev/stderr" or "/dev/line2" to "/dev/line7", else 0.
static int device_named(const char *name) {
    static const char line[] = "/dev/line";
    if (strcmp(name, "/dev/stdout") == 0) return __NOP_STDOUT;
    if (strcmp(name, "/dev/stderr") == 0) return __NOP_STDERR;
    if (strncmp(name, line, sizeof line - 1) != 0) return 0;
    const char *number = name + sizeof line - 1;
    return *number >= '0' + FIRST_FILE_LINE && *number < '0' + NOP_LINES && !number[1] ? *number - '0' : 0;
}

// A line opens whether or not it has a file here. Asking makes the simulator warn if it has none.
static void check_line(int line) {
    int kept = errno;
    begin(CHECK_LINE);
    nop_send(PORT, (nop_word)line);
    finish();
    errno = kept;
}

static int open_handle(const char *name, int flags) {
    if (name && is_too_long(name)) return refuse(ENAMETOOLONG);
    if (name && strncmp(name, "/dev/line", strlen("/dev/line")) == 0) return refuse(ENOENT);
    begin(name ? OPEN : TEMPORARY);
    if (name) {
        nop_send(PORT, (nop_word)flags);
        send_name(name);
    }
    return finish();
}

REPLACEABLE int __nop_open(const char *name, int flags) {
    int device = name ? device_named(name) : 0;
    if (device > 0) check_line(device);
    if (device) return device;
    int handle = open_handle(name, flags);
    if (handle < 0) return 0;
    // So that ftell gives the size at once, as it does on GNU/Linux.
    if (flags & __NOP_OPEN_APPEND && !(flags & __NOP_OPEN_READ)) __nop_seek(NOP_LINES + handle, 0, SEEK_END);
    return NOP_LINES + handle;
}

// A line stays attached: its input cannot be started again.
REPLACEABLE int __nop_close(int channel) {
    if (channel < NOP_LINES) return 0;
    free(buffers[handle_of(channel)]);
    buffers[handle_of(channel)] = NULL;
    begin_on(CLOSE, channel);
    return finish();
}

static int count_read_ahead(int channel) {
    const ReadBuffer *buffer = buffers[handle_of(channel)];
    return buffer ? buffer->size - buffer->used : 0;
}

static long seek(int channel, long offset, int origin) {
    begin_on(SEEK, channel);
    nop_send(PORT, (nop_word)offset);
    nop_send(PORT, (nop_word)origin);
    return finish();
}

REPLACEABLE long __nop_seek(int channel, long offset, int origin) {
    if (channel < NOP_LINES) return refuse(ESPIPE);
    int ahead = count_read_ahead(channel);
    if (origin == SEEK_CUR && __builtin_sub_overflow(offset, ahead, &offset)) return refuse(EINVAL);
    long position = seek(channel, offset, origin);
    if (position >= 0 && ahead) buffers[handle_of(channel)]->used += ahead;
    return position;
}

static int read_into(int channel, nop_word *words, size_t most) {
    __nop_flush(); // another stream may write the same file
    begin_on(READ, channel);
    nop_send(PORT, most);
    return finish_into(words);
}

static int end_of_input(int result) {
    return result ? __NOP_READ_FAILED : EOF;
}

int __nop_read_file(int channel) {
    ReadBuffer **place = &buffers[handle_of(channel)], *buffer = *place;
    if (!buffer || buffer->used == buffer->size) {
        int kept = errno;
        if (!buffer) *place = buffer = malloc(sizeof *buffer);
        errno = kept;
        nop_word word = 0;
        int count = buffer ? read_into(channel, buffer->words, LONGEST_TEXT) : read_into(channel, &word, 1);
        if (!buffer) return count > 0 ? (int)(word & 0xff) : end_of_input(count);
        buffer->used = 0;
        buffer->size = count > 0 ? count : 0;
        if (count <= 0) return end_of_input(count);
    }
    return ((const unsigned char *)buffer->words)[buffer->used++];
}

int __nop_write_file(int channel, const void *bytes, size_t size) {
    if (count_read_ahead(channel) && __nop_seek(channel, 0, SEEK_CUR) < 0) return -1;
    // After a short write, the next one tells the reason.
    for (const char *at = bytes, *end = at + size; at < end;) {
        begin_on(WRITE, channel);
        __nop_send_text(at, (size_t)(end - at));
        int count = finish();
        if (count <= 0) return count ? -1 : refuse(EIO);
        at += count;
    }
    return 0;
}

REPLACEABLE int __nop_remove(const char *name) {
    if (is_too_long(name)) return refuse(ENAMETOOLONG);
    begin(REMOVE);
    send_name(name);
    return finish();
}

REPLACEABLE int __nop_rename(const char *from, const char *to) {
    if (is_too_long(from) || is_too_long(to)) return refuse(ENAMETOOLONG);
    begin(RENAME);
    send_name(from);
    send_name(to);
    return finish();
}
