// One end of a link: the tokens on their way in, and the credits for sending.
#ifndef SIM_MACHINE_SWITCH_LINK_H
#define SIM_MACHINE_SWITCH_LINK_H

#include "sim/machine/switch/token.h"
#include "support/arena.h"
#include "support/compiler.h"

enum { DEFAULT_LATENCY = 16, MAX_LATENCY = 1000000 };

// A link of some processor: index * LINKS + link.
typedef uint32_t LinkEnd;
#define NO_LINK_END UINT32_MAX

// What travels on a link: a token or, with TOKEN_NONE, a credit.
typedef struct Signal {
    uint64_t stamp; // the tick of its arrival, times 4, plus its TokenKind
    Word value;
    Word destination; // of the token's path, as the far end must read it
} Signal;

static inline Signal signal_make(uint64_t arrival, TokenKind kind, Word value, Word destination) {
    return (Signal){arrival << 2 | kind, value, destination};
}

static inline uint64_t signal_tick(Signal signal) {
    return signal.stamp >> 2;
}

static inline TokenKind signal_kind(Signal signal) {
    return (TokenKind)(signal.stamp & 3);
}

// A signal that has entered a link and is yet to be handed to the other end.
typedef struct Transit {
    Signal signal;
    LinkEnd to;
} Transit;

// A ring that grows as needed. Credits bound it.
typedef struct SignalQueue {
    Signal *items;
    uint32_t first, count, capacity;
    uint32_t arrived; // of a link's incoming tokens, those whose tick has come
} SignalQueue;

static inline Signal *signal_queue_at(const SignalQueue *queue, uint32_t position) {
    return &queue->items[(queue->first + position) & (queue->capacity - 1)];
}

static inline void signal_queue_drop(SignalQueue *queue) {
    queue->first = --queue->count ? queue->first + 1 : 0; // a light load keeps to the first cache line
}

struct PartitionState;
bool signal_queue_grow(SignalQueue *queue, struct PartitionState *partition);

ALWAYS_INLINE bool signal_queue_add(SignalQueue *queue, struct PartitionState *partition, Signal signal) {
    if (UNLIKELY(queue->count == queue->capacity) && !signal_queue_grow(queue, partition)) return false;
    *signal_queue_at(queue, queue->count++) = signal;
    return true;
}

enum { FIRST_RING = CACHE_LINE / sizeof(Signal) };

typedef struct Link {
    _Alignas(CACHE_LINE) Sender far; // passes on the tokens that have arrived
    SignalQueue incoming;            // behind the token that `far` shows
    Sink near;
    LinkEnd peer;
    uint64_t free_from; // the first tick in which another token may enter
    uint32_t credits;   // usable now
    bool stalled;       // the holder of `near` has a token that could not enter

    _Alignas(CACHE_LINE) Signal first_ring[FIRST_RING]; // of `incoming`, until it has to grow
    _Alignas(CACHE_LINE) SignalQueue returning; // credits on their way back; a lightly loaded link has none
} Link;

// Has the far end show the next token that has arrived, if any.
ALWAYS_INLINE void link_show_next(Link *link) {
    link->far.token = TOKEN_NONE;
    if (!link->incoming.arrived) return;
    Signal signal = *signal_queue_at(&link->incoming, 0);
    signal_queue_drop(&link->incoming);
    link->incoming.arrived--;
    link->far.token = (uint8_t)signal_kind(signal);
    link->far.value = signal.value;
    link->far.destination = signal.destination;
}

// The tokens that the other end has sent and that have not moved on here, oldest first. The stamp of one that
// has arrived may be later than its arrival, but is not after `now`.
uint32_t link_token_count(const Link *link);
Signal link_token(const Link *link, uint32_t position, uint64_t now);

// The credits for sending that have come back by `now`. The fast engines count some early, where no tick
// depends on it.
uint32_t link_credits(const Link *link, uint64_t now);

struct Processor;

// Hands over a signal from the other end. It must not arrive before the processor's next tick.
bool link_accept(struct Processor *processor, unsigned number, Signal signal);

// For the switch:

// Sets the link's alarm for the next arrival, or for when a stalled token can enter.
void link_plan(struct Processor *processor, unsigned number);

// Takes in what is due by now, and lists the senders that can go on.
void link_wake(struct Processor *processor, unsigned number);

// Lets the sender's token enter, if it may.
bool link_enter(struct Processor *processor, unsigned number, const Sender *sender);

// The token of the far end has moved on.
void link_advance(struct Processor *processor, unsigned number);

#endif
