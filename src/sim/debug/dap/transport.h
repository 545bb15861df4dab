// The protocol's messages: a header with their length, and JSON.
#ifndef SIM_DEBUG_DAP_TRANSPORT_H
#define SIM_DEBUG_DAP_TRANSPORT_H

#include <jansson.h>

#include "support/buffer.h"

typedef struct Transport {
    int input, output;
    Buffer received;
    bool is_out_of_step; // after a bad header: all up to the next good one is dropped
    json_t *queue; // what has come in whole; a string stands for a malformed message, and says what is wrong
    json_int_t sent;
    bool at_end; // of the input
    int failure; // the errno of a failed read or write
} Transport;

// Moves standard input and output out of the way of anything else in the process that might use them.
bool transport_open(Transport *transport, Error *error);
void transport_close(Transport *transport);

// Waits that many milliseconds at most (-1: for ever) for input, and queues what is whole. False if none has
// come, as when `wake_up` is readable.
bool transport_receive(Transport *transport, int wake_up, int milliseconds);

// Numbers the message, sends it and frees it.
void transport_send(Transport *transport, json_t *message);

// A JSON string of any bytes: those that are not UTF-8 become the replacement character.
json_t *json_from_bytes(const char *bytes, size_t size);
json_t *json_from_text(const char *text);

// The same, and frees the buffer.
json_t *json_from_buffer(Buffer *text);

#endif
