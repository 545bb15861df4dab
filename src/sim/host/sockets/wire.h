// The protocol of one link between two socket instances (docs/sockets.md), without the sockets: bytes in,
// bytes out. Whatever the peer sends, the memory of a Wire stays within what the two credit limits allow.
#ifndef SIM_HOST_SOCKETS_WIRE_H
#define SIM_HOST_SOCKETS_WIRE_H

#include "sim/machine/switch/link.h"

enum { WIRE_VERSION = 1, GREETING_SIZE = 24, MAX_CREDIT_LIMIT = 2 * MAX_LATENCY, MAX_FRAME_SIZE = 15 };

typedef enum GreetingKind {
    GREETING_CALL,
    GREETING_WELCOME,
    GREETING_OTHER_VERSION,
    GREETING_LINK_TAKEN,
    GREETING_LINK_CALLS, // that link connects out itself
    GREETING_KINDS,
} GreetingKind;

typedef struct Greeting {
    uint8_t version;
    uint8_t kind;          // a GreetingKind
    uint32_t credit_limit; // the most tokens that its sender will have under way
    uint64_t instance;     // a random number that tells instances apart
} Greeting;

typedef enum GreetingState {
    GREETING_INCOMPLETE,
    GREETING_READ,
    GREETING_FOREIGN, // not this protocol
    GREETING_UNKNOWN, // only `version` was read
} GreetingState;

void greeting_write(const Greeting *greeting, uint8_t bytes[GREETING_SIZE]);

// Judges the bytes that have come so far.
GreetingState greeting_read(const uint8_t *bytes, size_t size, Greeting *greeting);

// One round of asking all instances, after command 4, whether tokens still move.
typedef struct Wave {
    uint32_t number; // from 1; 0 is no wave
    uint64_t leader; // an instance
    uint8_t status;
    bool busy;
} Wave;

static inline bool wave_precedes(Wave a, Wave b) {
    return a.number != b.number ? a.number < b.number : a.leader < b.leader;
}

// The last frame on a link.
typedef enum Farewell {
    FAREWELL_NONE,
    FAREWELL_LEAVE, // the sender ends; the others may go on
    FAREWELL_STOP,  // all end, with the status of the last wave
} Farewell;

// All zeros but the two credit limits is a new one.
typedef struct Wire {
    uint32_t credit_limit, peer_credit_limit;

    Buffer output;      // bytes; the owner removes what it has sent
    uint32_t under_way; // tokens sent and not yet credited
    uint32_t owed;      // credits not yet in `output`
    bool sending_path;

    Buffer tokens;    // Signals that have come, without ticks; the owner empties it
    uint32_t credits; // that have come; the owner clears it
    Wave wave;        // the last that came
    Farewell farewell;

    uint32_t held; // tokens received and not yet credited
    Word destination;
    bool receiving_path;
    uint8_t frame[MAX_FRAME_SIZE], frame_size; // so far
} Wire;

// A token, for which the credit limit must have room, or a credit for a token that has come.
void wire_send_signal(Wire *wire, Signal signal);
void wire_send_wave(Wire *wire, Wave wave);
void wire_send_farewell(Wire *wire, Farewell farewell);

// Completes `output` for sending. Fails if the peer has let more pile up than the protocol can explain.
bool wire_flush(Wire *wire, Error *error);

// Takes any piece of the peer's stream. After an error the wire is of no more use.
bool wire_receive(Wire *wire, const uint8_t *bytes, size_t size, Error *error);
void wire_free(Wire *wire);

#endif
