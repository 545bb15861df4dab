// How servers send and receive. A path that stalls holds its links, so two servers that each waited to send
// could block each other through the network. These functions go on receiving, into a queue, while they send.
#ifndef SYSTEM_IPC_H
#define SYSTEM_IPC_H

#include "kernel.h"

enum { IPC_PORT = 0 };

// Returns the message's size in bytes. One that is larger than a Message is dropped.
size_t ipc_receive(Message *message);
bool ipc_has_message(void);

// validate.c
bool is_well_formed(const Message *message, size_t size);

// Takes the next message, and tells whether a server may act on it.
static inline bool ipc_receive_request(Message *message) {
    return is_well_formed(message, ipc_receive(message));
}

void ipc_begin(nop_address to);
void ipc_word(nop_word word);
void ipc_end(void);

// The data must be aligned to a word. Nothing is sent to address 0.
void ipc_send(nop_address to, Kind kind, nop_address reply, nop_word id, int32_t value, const void *data,
              size_t size);
void ipc_reply(nop_address to, int32_t value);
void ipc_reply_with(nop_address to, int32_t value, const void *data, size_t size);

#endif
