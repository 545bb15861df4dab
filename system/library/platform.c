// Puts the C library on the operating system, in place of the peripheral lines and the services.
#include <errno.h>
#include <nop/platform.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "self.h"

enum { BROKEN_PIPE_STATUS = 141 };

// The channel of an open file is the address of one of these.
typedef struct Reader {
    os_stream source;
    int length; // of the file
    int offset; // in the file, of the next chunk
    int used, size;
    char chunk[OS_CHUNK];
} Reader;

static Message birth; // START, as the agent passed it on
static os_stream output;
static Reader standard_input;

void __nop_prepare(void) {
    receive_from_server(0, &birth);
    output = os_output();
}

nop_word own_id(void) {
    return birth.id;
}

os_stream os_input(void) {
    return birth.launch.streams[INPUT_PIPE];
}

os_stream os_output(void) {
    return birth.launch.streams[OUTPUT_PIPE];
}

void redirect_output(os_stream stream) {
    fflush(NULL);
    output = stream;
}

char **__nop_arguments(void) {
    static char *arguments[OS_CHUNK / 2 + 1];
    char *at = birth.launch.arguments, *end = at + birth.value;
    for (size_t count = 0; at < end && count < OS_CHUNK / 2; at += strlen(at) + 1) arguments[count++] = at;
    return arguments;
}

static int refuse(int reason) {
    errno = reason;
    return -1;
}

// The disk is read-only.
int __nop_open(const char *name, int flags) {
    Message found;
    if (flags & __NOP_OPEN_WRITE || look_up(name, &found)) {
        errno = flags & __NOP_OPEN_WRITE ? EACCES : ENOENT;
        return 0;
    }
    Reader *reader = calloc(1, sizeof *reader);
    if (!reader) return 0;
    reader->source = (os_stream){found.file.holder, found.file.number};
    reader->length = (int)found.file.entry.size;
    return (int)reader;
}

int __nop_remove(const char *name) {
    (void)name;
    return refuse(EACCES);
}

int __nop_rename(const char *from, const char *to) {
    (void)to;
    return __nop_remove(from);
}

int __nop_close(int channel) {
    if (channel > 0) free((Reader *)channel);
    return 0;
}

long __nop_seek(int channel, long offset, int origin) {
    if (channel <= 0) return refuse(ESPIPE);
    Reader *reader = (Reader *)channel;
    long here = reader->offset - (reader->size - reader->used), target;
    long base = origin == SEEK_SET ? 0 : origin == SEEK_CUR ? here : reader->length;
    if (__builtin_add_overflow(base, offset, &target) || target < 0) return refuse(EINVAL);
    if (target != here) {
        reader->offset = target;
        reader->used = reader->size = 0;
    }
    return target;
}

static int fetch(Reader *reader) {
    Message reply;
    if (reader->offset >= reader->length) return 0;
    int size = ask(reader->source.server, FETCH, reader->source.id, reader->offset, &reply);
    memcpy(reader->chunk, reply.bytes, (size_t)size);
    reader->offset += size;
    return size;
}

int __nop_read(int channel) {
    Reader *reader = channel == __NOP_STDIN ? &standard_input : (Reader *)channel;
    if (reader->used == reader->size) {
        fflush(NULL);
        reader->used = 0;
        reader->size = channel == __NOP_STDIN ? os_read(os_input(), reader->chunk) : fetch(reader);
        if (!reader->size) return EOF;
    }
    return (unsigned char)reader->chunk[reader->used++];
}

int __nop_write(int channel, const void *bytes, size_t size) {
    int error = os_write(channel == __NOP_STDERR ? CONSOLE_STREAM : output, bytes, size);
    if (error && output.id == os_output().id) __nop_exit(BROKEN_PIPE_STATUS);
    return error ? refuse(EPIPE) : 0;
}

void __nop_exit(int status) {
    Message reply;
    ask(agent_of(unit_of(nop_self(0))), EXIT, own_id(), status & 0xff, &reply);
    __nop_stop();
}

// The units belong to the system, so nop.h cannot have them.
nop_address nop_spawn(nop_address place, void (*function)(void *), const void *data, size_t size) {
    (void)place, (void)function, (void)data, (void)size;
    fputs("nop_spawn does not work under the operating system; use os_start\n", stderr);
    exit(EXIT_FAILURE);
}

nop_address nop_spawn_with(nop_address place, void (*function)(void *), const void *data, size_t size,
                           size_t memory, nop_address supervisor) {
    (void)memory, (void)supervisor;
    return nop_spawn(place, function, data, size);
}
