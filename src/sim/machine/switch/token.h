// Tokens, and the senders and sinks that they travel between.
#ifndef SIM_MACHINE_SWITCH_TOKEN_H
#define SIM_MACHINE_SWITCH_TOKEN_H

#include <stdbool.h>

#include "isa/isa.h"

#define NEVER UINT64_MAX              // a tick that does not come
#define LAST_TICK ((uint64_t)1 << 61) // no run goes past it

static inline uint64_t earlier(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t later(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

typedef enum TokenKind { TOKEN_NONE, TOKEN_WORD, TOKEN_END, TOKEN_PAUSE } TokenKind;

// What follows after `sent` tokens of a message that consists of `words` words and END.
static inline uint8_t token_of_message(uint32_t sent, uint32_t words) {
    return sent < words ? TOKEN_WORD : sent == words ? TOKEN_END : TOKEN_NONE;
}

// The senders of one switch, numbered in the order in which they ask. Ports come first, by their own number.
enum {
    SENDER_EXCEPTION = THREADS * PORTS, // plus the thread
    SENDER_LINK = SENDER_EXCEPTION + THREADS,
    SENDER_INIT = SENDER_LINK + LINKS, // plus the unit
    SENDER_LINE = SENDER_INIT + UNITS,
    SENDER_REPLY = SENDER_LINE + LINES,
    SENDERS,
    NO_SENDER = 0xFFFF,
};

// Its sinks. Input buffers come first, by the number of their port.
enum {
    SINK_LINK = THREADS * PORTS,
    SINK_LINE = SINK_LINK + LINKS,
    SINK_CONFIG = SINK_LINE + LINES,
    SINK_DISCARD,
    NO_SINK = 0xFFFF,
};

// Whatever its kind, a sender shows the switch one token at a time.
typedef struct Sender {
    Word value;
    Word destination; // of the current message
    uint16_t sink;    // held or awaited by the open path, else NO_SINK
    uint16_t next;    // the sender that asked for the same sink after this one
    uint8_t token;    // a TokenKind
    bool listed;      // on the switch's list of senders to look at
} Sender;

#define IDLE_SENDER ((Sender){.destination = NOWHERE, .sink = NO_SINK, .next = NO_SENDER})

// The paths that have asked for a sink, in order; the first holds it.
typedef struct Sink {
    uint16_t holder, last;
} Sink;

#define FREE_SINK ((Sink){NO_SENDER, NO_SENDER})

#endif
