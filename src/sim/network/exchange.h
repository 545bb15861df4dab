// How partitions hear from each other between windows. Host threads and host ranks both fill this interface.
#ifndef SIM_NETWORK_EXCHANGE_H
#define SIM_NETWORK_EXCHANGE_H

#include "sim/machine/partition_state.h"

enum {
    FLAG_BUSY = 1 << 0,       // a thread is ready
    FLAG_LISTENING = 1 << 1,  // the host can still bring input that the machine has asked for
    FLAG_IN_TRANSIT = 1 << 2, // signals are changing partitions, so `next` may be too early
    FLAG_PAUSE = 1 << 3,      // the host should get a turn
    FLAG_ABORT = 1 << 4,
    FLAG_OUT_OF_MEMORY = 1 << 5,
    FLAG_UNHANDLED_FAULT = 1 << 6,
    FLAG_LINE_FAILED = 1 << 7,
};

// All that partitions must agree on to choose the next window.
typedef struct Summary {
    uint64_t next;     // the earliest event
    uint64_t activity; // one past the last tick in which anything happened
    Halt halt;
    uint32_t flags;
} Summary;

static inline void summary_merge(Summary *into, const Summary *other) {
    into->next = earlier(into->next, other->next);
    into->activity = later(into->activity, other->activity);
    if (halt_precedes(other->halt, into->halt)) into->halt = other->halt;
    into->flags |= other->flags;
}

typedef struct Mailbox {
    Summary summary;
    Buffer *outgoing; // for each partition, its Transits
    Buffer incoming;
} Mailbox;

typedef struct Exchange {
    unsigned size;      // partitions
    unsigned size_here; // those of them on this host
    unsigned host_rank; // the first one in this process

    // All partitions call it together. It merges all summaries into the mailbox's, empties `outgoing` and
    // appends to `incoming`; if memory runs out, it marks that buffer as failed.
    void (*swap)(struct Exchange *exchange, unsigned self, Mailbox *mailbox);

    // NULL if there is only this process. All processes call it together; host rank 0 gets the others' bytes
    // appended to its own, in order, and theirs are emptied.
    void (*gather)(struct Exchange *exchange, Buffer *bytes);

    // NULL likewise. All processes call it together, and learn whether all are content.
    bool (*agree)(struct Exchange *exchange, bool content);
} Exchange;

// Partition p has the processors from p * share on; the last partitions may have fewer, or none.
static inline uint32_t exchange_share(uint32_t processors, unsigned size) {
    return (processors + size - 1) / size;
}

#endif
