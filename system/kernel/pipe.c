#include <string.h>

#include "agent.h"

void pipe_close(Pipe *pipe) {
    ipc_reply(pipe->reader, 0);
    ipc_reply(pipe->writer, OS_BROKEN);
    pipe->reader = pipe->writer = 0;
    pipe->closed = true;
}

void pipe_serve(Pipe *pipe, const Message *request) {
    if (pipe && request->kind == CLOSE) pipe_close(pipe);
    if (!pipe || pipe->closed) {
        ipc_reply(request->reply, request->kind == WRITE ? OS_BROKEN : 0);
        return;
    }
    nop_address *end = request->kind == READ ? &pipe->reader : &pipe->writer;
    if (*end) {
        ipc_reply(request->reply, BUSY);
        return;
    }
    if (!request->reply) return;
    *end = request->reply;
    if (request->kind == WRITE) {
        pipe->size = request->value;
        memcpy(pipe->bytes, request->bytes, (size_t)pipe->size);
    }
    if (!pipe->reader || !pipe->writer) return;
    ipc_reply_with(pipe->reader, pipe->size, pipe->bytes, (size_t)pipe->size);
    ipc_reply(pipe->writer, 0);
    pipe->reader = pipe->writer = 0;
}
