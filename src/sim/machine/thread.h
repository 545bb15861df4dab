// A thread slot: registers, ports and events.
#ifndef SIM_MACHINE_THREAD_H
#define SIM_MACHINE_THREAD_H

#include "sim/machine/switch/token.h"
#include "support/arena.h"
#include "support/compiler.h"

enum { INPUT_TOKENS = 4, EXCEPTION_WORDS = 3 };

typedef enum EventKind { EVENT_OUTPUT, EVENT_END, EVENT_INPUT, EVENT_KINDS } EventKind;

typedef struct Port {
    _Alignas(CACHE_LINE) Sender output;
    Sink sink;
    Word destination;         // for the next message
    Word input[INPUT_TOKENS]; // a ring
    uint8_t input_first, input_count;
    uint8_t input_ends;  // bit i: the i-th oldest token is END
    uint8_t last_sent;   // a TokenKind; TOKEN_END while no message is unfinished
    uint16_t last_asker; // the sender of the latest path to this port, for the deadlock report
    uint8_t reserved;    // places before `input_first` whose tokens were taken before their time: see port.h
    uint32_t reserved_epoch; // the upper half of the ticks until which they are reserved
    uint32_t vectors[EVENT_KINDS];
} Port;

_Static_assert(sizeof(Port) == CACHE_LINE, "a port is one cache line");

typedef enum ThreadState {
    THREAD_FREE,
    THREAD_RUNNING, // ready or blocked
    THREAD_STOPPED, // but tokens have yet to leave
} ThreadState;

struct PartitionState;

// The first cache line has all that an ordinary turn needs.
typedef struct Thread {
    _Alignas(CACHE_LINE) uint32_t ip;
    uint32_t sp;
    uint32_t lc0, lc1, ld0, ld1;
    uint64_t cycles;      // instructions completed in this slot, those run ahead included
    uint64_t turn;        // while running ahead: the place of its next real turn, counted like Unit.cursor
    struct Thread *after; // while running ahead: the ready thread whose real turn comes next
    uint32_t awaited[EVENT_KINDS]; // while blocked: the ports on which each kind of event wakes it
    uint8_t index;                 // unit * SLOTS + slot
    uint8_t way;                   // a hint: the table of the code cache that last had its code
    uint8_t blocked_opcode;
    unsigned state : 2;     // a ThreadState
    unsigned last_port : 5; // that began the latest message for a thread, for the deadlock report

    uint64_t deadline;            // while blocked in WAITTMO
    uint32_t events[EVENT_KINDS]; // the ports that have a vector
    uint32_t used_ports;          // those that are allocated
    Sender exception;             // its destination is the register exc
    uint8_t exception_sent;       // tokens
    uint8_t cause;                // why it stopped
    uint8_t leaving;              // while stopped: senders that still have tokens
    struct PartitionState *partition;

    _Alignas(CACHE_LINE) Port *ports[PORTS]; // &unused_port until one has to change
} Thread;

// A port as START leaves it. It is read-only, and stands in for all ports that have stayed so.
extern const Port unused_port;

// For a new Thread: it has no ports yet, and takes them from the partition as it uses them.
void thread_init_ports(Thread *thread, struct PartitionState *partition);

static inline const Port *thread_port(const Thread *thread, unsigned number) {
    return thread->ports[number];
}

COLD Port *thread_add_port(Thread *thread, unsigned number);

// A port to change. NULL when out of memory.
ALWAYS_INLINE Port *thread_need_port(Thread *thread, unsigned number) {
    Port *port = thread->ports[number];
    return LIKELY(port != &unused_port) ? port : thread_add_port(thread, number);
}

static inline unsigned thread_slot(const Thread *thread) {
    return thread->index % SLOTS;
}

static inline unsigned thread_unit(const Thread *thread) {
    return thread->index / SLOTS;
}

static inline bool thread_can_fetch(const Thread *thread) {
    return thread->ip / 4 >= thread->lc0 && thread->ip / 4 < thread->lc1;
}

static inline bool thread_owns_data(const Thread *thread, Word address) {
    // An address below ld0 wraps round to a large one, so one comparison checks both limits.
    return address - thread->ld0 < thread->ld1 - thread->ld0;
}

#endif
