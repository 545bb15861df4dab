// Puts the C library on the operating system, in place of the peripheral lines.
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

int __nop_open(const char *name, int for_writing) {
    Message found;
    if (for_writing || look_up(name, &found)) {
        errno = for_writing ? EACCES : ENOENT;
        return 0;
    }
    Reader *reader = calloc(1, sizeof *reader);
    if (reader) reader->source = (os_stream){found.file.holder, found.file.number};
    return (int)reader;
}

void __nop_close(int channel) {
    if (channel > 0) free((Reader *)channel);
}

static int fetch(Reader *reader) {
    Message reply;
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

void __nop_write(int channel, const char *bytes, size_t size) {
    int error = os_write(channel == __NOP_STDERR ? CONSOLE_STREAM : output, bytes, size);
    if (error && output.id == os_output().id) __nop_exit(BROKEN_PIPE_STATUS);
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
