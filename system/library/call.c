// The client's side of the protocol. A client does nothing but wait for its reply, so a reply never stalls.
#include <nop/platform.h>
#include <string.h>

#include "../protocol.h"

enum { PORT = __NOP_LIBRARY_PORT };

void receive_from_server(int port, Message *message) {
    for (AnyWord *at = (AnyWord *)message; __nop_inmore((unsigned)port);) *at++ = __nop_in((unsigned)port);
}

int call(nop_address server, Message *message, size_t size) {
    message->reply = nop_self(PORT);
    nop_connect(PORT, server);
    for (size_t i = 0; i * sizeof(nop_word) < HEADER_SIZE + size; i++)
        nop_send(PORT, ((AnyWord *)message)[i]);
    nop_end(PORT);
    receive_from_server(PORT, message);
    return message->value;
}

int ask(nop_address server, Kind kind, nop_word id, int32_t value, Message *reply) {
    reply->kind = kind;
    reply->id = id;
    reply->value = value;
    return call(server, reply, 0);
}

static int send_launch(nop_address server, Kind kind, nop_word id, const Launch *launch, size_t size,
                       Message *reply) {
    size_t whole = offsetof(Launch, arguments) + size;
    reply->kind = kind;
    reply->id = id;
    reply->value = (int32_t)size;
    memcpy(&reply->launch, launch, whole);
    return call(server, reply, whole);
}

int launch_program(os_child *child, nop_word parent, const Launch *launch, size_t size) {
    Message reply;
    int id = send_launch(PLACEMENT, PLACE, parent, launch, 0, &reply);
    for (; id > 0; id = ask(PLACEMENT, MOVE, (nop_word)id, 0, &reply)) {
        if (send_launch(agent_of(reply.word), START, (nop_word)id, launch, size, &reply) == OS_FULL) continue;
        child->id = id;
        child->input = reply.launch.streams[INPUT_PIPE];
        child->output = reply.launch.streams[OUTPUT_PIPE];
        return 0;
    }
    return OS_FULL;
}
