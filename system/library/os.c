#include <stdio.h>
#include <string.h>

#include "self.h"

enum { FIRST_RETRY = 1000, LAST_RETRY = 1000000 }; // ticks

static int transfer(os_stream stream, Kind kind, const void *bytes, size_t size, Message *reply) {
    for (int32_t delay = FIRST_RETRY;; delay += delay < LAST_RETRY ? delay : 0) {
        reply->kind = kind;
        reply->id = stream.id;
        reply->value = (int32_t)size;
        memcpy(reply->bytes, bytes, size);
        if (call(stream.server, reply, size) != BUSY) return reply->value;
        nop_sleep(delay);
    }
}

int os_read(os_stream stream, void *chunk) {
    Message reply;
    int count = stream.server ? transfer(stream, READ, "", 0, &reply) : 0;
    memcpy(chunk, reply.bytes, (size_t)count);
    return count;
}

int os_write(os_stream stream, const void *bytes, size_t size) {
    for (const char *at = bytes; size && stream.server;) {
        Message reply;
        size_t count = size < OS_CHUNK ? size : OS_CHUNK;
        if (transfer(stream, WRITE, at, count, &reply)) return OS_BROKEN;
        at += count;
        size -= count;
    }
    return 0;
}

void os_close(os_stream stream) {
    Message reply;
    if (stream.server) ask(stream.server, CLOSE, stream.id, 0, &reply);
}

int look_up(const char *name, Message *reply) {
    size_t size = strlen(name) + 1;
    if (size > DISK_NAME_SIZE) return OS_NOT_FOUND;
    reply->kind = LOOK_UP;
    memcpy(reply->bytes, name, size);
    return call(STORE, reply, size);
}

int os_start(os_child *child, char *const arguments[], os_stream input, os_stream output) {
    Message found;
    if (!arguments[0] || look_up(arguments[0], &found)) return OS_NOT_FOUND;
    if (!found.file.entry.data_words) return OS_NOT_A_PROGRAM;
    Launch *launch = &found.launch; // which begins with that File
    launch->streams[INPUT_PIPE] = input;
    launch->streams[OUTPUT_PIPE] = output;
    size_t size = 0;
    for (; *arguments; arguments++) {
        size_t length = strlen(*arguments) + 1;
        if (length > OS_CHUNK - size) return OS_TOO_LONG;
        memcpy(launch->arguments + size, *arguments, length);
        size += length;
    }
    fflush(NULL);
    return launch_program(child, own_id(), launch, size);
}

int os_wait(int id, int *status) {
    Message reply;
    fflush(NULL);
    id = ask(PLACEMENT, WAIT, own_id(), id, &reply);
    if (id && status) *status = (int)reply.word;
    return id;
}

const char *os_error_text(int error) {
    switch (error) {
    case OS_NOT_FOUND: return "command not found";
    case OS_NOT_A_PROGRAM: return "not a program";
    case OS_FULL: return "cannot start: the machine is full";
    case OS_TOO_LONG: return "the arguments are too long";
    case OS_BROKEN: return "broken pipe";
    default: return "no error";
    }
}
