#include "ipc.h"

enum { QUEUE_WORDS = 1024, MESSAGE_WORDS = sizeof(Message) / sizeof(nop_word) };

// Whole messages lie from head to tail, each after its length. The one that is arriving follows them.
static nop_word queue[QUEUE_WORDS];
static nop_word head, tail, arrived;

static void take_token(void) {
    if (__nop_inmore(IPC_PORT)) {
        nop_word word = __nop_in(IPC_PORT);
        if (++arrived <= MESSAGE_WORDS) queue[(tail + arrived) % QUEUE_WORDS] = word;
        return;
    }
    if (arrived && arrived <= MESSAGE_WORDS) {
        queue[tail % QUEUE_WORDS] = arrived;
        tail += 1 + arrived;
    }
    arrived = 0;
}

bool ipc_has_message(void) {
    return head != tail;
}

size_t ipc_receive(Message *message) {
    while (!ipc_has_message()) take_token();
    nop_word length = queue[head++ % QUEUE_WORDS];
    for (nop_word i = 0; i < length; i++) ((AnyWord *)message)[i] = queue[head++ % QUEUE_WORDS];
    return length * sizeof(nop_word);
}

// Within one port the machine prefers the output event, which keeps the queue short.
static inline void wait_for_room(void) {
    while (tail - head < QUEUE_WORDS - MESSAGE_WORDS && __nop_wait() == IPC_PORT + __NOP_EVENT_IN)
        take_token();
}

void ipc_begin(nop_address to) {
    nop_connect(IPC_PORT, to);
    __nop_evclear();
    __nop_evout(IPC_PORT);
    __nop_evin(IPC_PORT);
}

__attribute__((noinline)) void ipc_word(nop_word word) {
    wait_for_room();
    nop_send(IPC_PORT, word);
}

void ipc_end(void) {
    wait_for_room();
    nop_end(IPC_PORT);
}

void ipc_send(nop_address to, Kind kind, nop_address reply, nop_word id, int32_t value, const void *data,
              size_t size) {
    if (!to) return;
    ipc_begin(to);
    ipc_word(kind);
    ipc_word(reply);
    ipc_word(id);
    ipc_word((nop_word)value);
    for (size_t i = 0; i * sizeof(nop_word) < size; i++) ipc_word(((const AnyWord *)data)[i]);
    ipc_end();
}

void ipc_reply_with(nop_address to, int32_t value, const void *data, size_t size) {
    ipc_send(to, REPLY, 0, 0, value, data, size);
}

void ipc_reply(nop_address to, int32_t value) {
    ipc_reply_with(to, value, NULL, 0);
}
