#include "sim/host/sockets/wire.h"

#include <string.h>

static const char magic[] = "NOPLINK";
enum { MAGIC_SIZE = sizeof magic - 1, AT_VERSION = 7, AT_KIND = 8, AT_CREDIT_LIMIT = 12, AT_INSTANCE = 16 };

enum {
    FRAME_PATH = 1,
    FRAME_WORD,
    FRAME_END,
    FRAME_PAUSE,
    FRAME_CREDIT,
    FRAME_WAVE,
    FRAME_STOP,
    FRAME_LEAVE
};

// With the type byte.
static const uint8_t frame_sizes[] = {
    [FRAME_PATH] = 5,   [FRAME_WORD] = 5,  [FRAME_END] = 1,  [FRAME_PAUSE] = 1,
    [FRAME_CREDIT] = 5, [FRAME_WAVE] = 15, [FRAME_STOP] = 1, [FRAME_LEAVE] = 1,
};
enum { AT_STATUS = 1, AT_BUSY = 2, AT_NUMBER = 3, AT_LEADER = 7 };

static void store(uint8_t *bytes, unsigned size, uint64_t value) {
    for (unsigned i = 0; i < size; i++) bytes[i] = (uint8_t)(value >> 8 * i);
}

static uint64_t load(const uint8_t *bytes, unsigned size) {
    uint64_t value = 0;
    while (size--) value = value << 8 | bytes[size];
    return value;
}

void greeting_write(const Greeting *greeting, uint8_t bytes[GREETING_SIZE]) {
    memcpy(bytes, magic, MAGIC_SIZE);
    bytes[AT_VERSION] = greeting->version;
    store(bytes + AT_KIND, 4, greeting->kind);
    store(bytes + AT_CREDIT_LIMIT, 4, greeting->credit_limit);
    store(bytes + AT_INSTANCE, 8, greeting->instance);
}

GreetingState greeting_read(const uint8_t *bytes, size_t size, Greeting *greeting) {
    if (memcmp(bytes, magic, size < MAGIC_SIZE ? size : MAGIC_SIZE) != 0) return GREETING_FOREIGN;
    if (size <= AT_VERSION) return GREETING_INCOMPLETE;
    *greeting = (Greeting){.version = bytes[AT_VERSION]};
    if (greeting->version != WIRE_VERSION) return GREETING_UNKNOWN;
    if (size < GREETING_SIZE) return GREETING_INCOMPLETE;
    greeting->kind = bytes[AT_KIND];
    greeting->credit_limit = (uint32_t)load(bytes + AT_CREDIT_LIMIT, 4);
    greeting->instance = load(bytes + AT_INSTANCE, 8);
    bool valid = load(bytes + AT_KIND, 4) < GREETING_KINDS && greeting->credit_limit &&
                 greeting->credit_limit <= MAX_CREDIT_LIMIT;
    return valid ? GREETING_READ : GREETING_FOREIGN;
}

static void send_frame(Wire *wire, uint8_t type, Word value) {
    uint8_t frame[5] = {type};
    store(frame + 1, 4, value);
    buffer_append(&wire->output, frame, frame_sizes[type]);
}

static void send_owed(Wire *wire) {
    if (wire->owed) send_frame(wire, FRAME_CREDIT, wire->owed);
    wire->held -= wire->owed;
    wire->owed = 0;
}

void wire_send_signal(Wire *wire, Signal signal) {
    TokenKind kind = signal_kind(signal);
    if (kind == TOKEN_NONE) {
        wire->owed++;
        return;
    }
    if (!wire->sending_path) send_frame(wire, FRAME_PATH, signal.destination);
    send_frame(wire,
               kind == TOKEN_WORD  ? FRAME_WORD
               : kind == TOKEN_END ? FRAME_END
                                   : FRAME_PAUSE,
               signal.value);
    wire->sending_path = kind == TOKEN_WORD;
    wire->under_way++;
}

void wire_send_wave(Wire *wire, Wave wave) {
    uint8_t frame[MAX_FRAME_SIZE] = {FRAME_WAVE, [AT_STATUS] = wave.status, [AT_BUSY] = wave.busy};
    store(frame + AT_NUMBER, 4, wave.number);
    store(frame + AT_LEADER, 8, wave.leader);
    send_owed(wire); // a wave vouches for all that went before it
    buffer_append(&wire->output, frame, frame_sizes[FRAME_WAVE]);
}

void wire_send_farewell(Wire *wire, Farewell farewell) {
    send_owed(wire);
    send_frame(wire, farewell == FAREWELL_STOP ? FRAME_STOP : FRAME_LEAVE, 0);
}

bool wire_flush(Wire *wire, Error *error) {
    enum { TOKEN_BYTES = 10, CREDIT_BYTES = 5, WAVE_BYTES = 1 << 16 };
    send_owed(wire);
    if (wire->output.failed) return FAIL(error, "out of memory");
    size_t limit = (size_t)wire->credit_limit * TOKEN_BYTES + (size_t)wire->peer_credit_limit * CREDIT_BYTES +
                   WAVE_BYTES;
    return wire->output.size <= limit || FAIL(error, "the peer answers what it has not read");
}

// A link reaches only ports: the far end's own, or those of a processor with an id.
static bool take_path(Wire *wire, Word destination, Error *error) {
    Word route = destination >> ROUTE_SHIFT;
    if (wire->receiving_path) return FAIL(error, "the peer opened a path within a path");
    if (route != ROUTE_LOCAL && route < FIRST_ID)
        return FAIL(error, "the peer opened a path to 0x%x, which no link can reach", destination);
    wire->receiving_path = true;
    wire->destination = destination;
    return true;
}

static bool take_token(Wire *wire, TokenKind kind, Word value, Error *error) {
    if (!wire->receiving_path) return FAIL(error, "the peer sent a token outside a path");
    if (wire->held == wire->peer_credit_limit) return FAIL(error, "the peer sent a token without a credit");
    wire->held++;
    wire->receiving_path = kind == TOKEN_WORD;
    Signal signal = signal_make(0, kind, value, wire->destination);
    return buffer_append(&wire->tokens, &signal, sizeof signal) || FAIL(error, "out of memory");
}

static bool take_credits(Wire *wire, uint32_t count, Error *error) {
    if (count == 0 || count > wire->under_way)
        return FAIL(error, "the peer gave %u credits for %u tokens", count, wire->under_way);
    wire->under_way -= count;
    wire->credits += count;
    return true;
}

static bool take_wave(Wire *wire, const uint8_t *frame, Error *error) {
    Wave wave = {(uint32_t)load(frame + AT_NUMBER, 4), load(frame + AT_LEADER, 8), frame[AT_STATUS],
                 frame[AT_BUSY] != 0};
    if (wave.number == 0 || !wave_precedes(wire->wave, wave))
        return FAIL(error, "the peer sent a wave out of order");
    wire->wave = wave;
    return true;
}

static bool take_frame(Wire *wire, const uint8_t *frame, Error *error) {
    Word value = (Word)load(frame + 1, 4);
    switch (frame[0]) {
    case FRAME_PATH: return take_path(wire, value, error);
    case FRAME_WORD: return take_token(wire, TOKEN_WORD, value, error);
    case FRAME_END: return take_token(wire, TOKEN_END, 0, error);
    case FRAME_PAUSE: return take_token(wire, TOKEN_PAUSE, 0, error);
    case FRAME_CREDIT: return take_credits(wire, value, error);
    case FRAME_WAVE: return take_wave(wire, frame, error);
    case FRAME_STOP:
        if (!wire->wave.number) return FAIL(error, "the peer sent a stop without a wave");
        wire->farewell = FAREWELL_STOP;
        return true;
    default: wire->farewell = FAREWELL_LEAVE; return true;
    }
}

bool wire_receive(Wire *wire, const uint8_t *bytes, size_t size, Error *error) {
    for (size_t i = 0; i < size && !wire->farewell; i++) {
        wire->frame[wire->frame_size++] = bytes[i];
        uint8_t type = wire->frame[0];
        if (type < FRAME_PATH || type > FRAME_LEAVE)
            return FAIL(error, "the peer sent a frame of the unknown type %u", type);
        if (wire->frame_size < frame_sizes[type]) continue;
        wire->frame_size = 0;
        if (!take_frame(wire, wire->frame, error)) return false;
    }
    return true;
}

void wire_free(Wire *wire) {
    buffer_free(&wire->output);
    buffer_free(&wire->tokens);
}
