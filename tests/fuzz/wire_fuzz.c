// Any bytes from a peer, cut into any pieces, while this side echoes its tokens and gives credits.
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "sim/host/sockets/wire.h"

enum { CREDIT_LIMIT = 8 };

static void check_greeting(const uint8_t *data, size_t size) {
    Greeting greeting;
    uint8_t again[GREETING_SIZE];
    if (greeting_read(data, size, &greeting) != GREETING_READ) return;
    greeting_write(&greeting, again);
    if (memcmp(again, data, GREETING_SIZE) != 0 || greeting.credit_limit > MAX_CREDIT_LIMIT) abort();
}

// What this side sends must in turn be accepted by `mirror`, and come out as it went in.
static void echo(Wire *wire, Wire *mirror) {
    Error error;
    size_t count = BUFFER_COUNT(&wire->tokens, Signal);
    if (count > CREDIT_LIMIT - wire->under_way) return;
    for (size_t i = 0; i < count; i++) {
        wire_send_signal(wire, ((const Signal *)wire->tokens.data)[i]);
        wire_send_signal(wire, signal_make(0, TOKEN_NONE, 0, 0));
    }
    mirror->under_way = (uint32_t)count;
    if (!wire_flush(wire, &error) || !wire_receive(mirror, wire->output.data, wire->output.size, &error))
        abort();
    if (mirror->tokens.size != wire->tokens.size || mirror->under_way) abort();
    if (count && memcmp(mirror->tokens.data, wire->tokens.data, wire->tokens.size) != 0) abort();
    wire->tokens.size = mirror->tokens.size = wire->output.size = mirror->held = 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) return 0;
    check_greeting(data, size);
    Wire wire = {.credit_limit = CREDIT_LIMIT, .peer_credit_limit = CREDIT_LIMIT}, mirror = wire;
    Error error = {""};
    size_t piece = (size_t)data[0] + 1;
    for (size_t at = 1; at < size; at += piece) {
        if (!wire_receive(&wire, data + at, size - at < piece ? size - at : piece, &error)) {
            if (!error.message[0]) abort();
            break;
        }
        if (BUFFER_COUNT(&wire.tokens, Signal) > CREDIT_LIMIT || wire.under_way > CREDIT_LIMIT) abort();
        echo(&wire, &mirror);
    }
    wire_free(&wire);
    wire_free(&mirror);
    return 0;
}
