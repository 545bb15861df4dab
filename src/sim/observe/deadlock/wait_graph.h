// Who waits for whom. The nodes are threads and the senders of unfinished paths. Each node has at most one
// edge, to the node that it most surely waits for, so all edges lead into a cycle or to a root.
#ifndef SIM_OBSERVE_DEADLOCK_WAIT_GRAPH_H
#define SIM_OBSERVE_DEADLOCK_WAIT_GRAPH_H

#include "sim/network/network.h"
#include "sim/observe/deadlock/mpi_rank.h"
#include "sim/observe/symbols/callers.h"

#define NO_WAITER UINT32_MAX

enum { MAX_WAITERS = 1 << 23, MAX_AIMS = 1 << 24 };

typedef enum WaiterState {
    WAITER_READY, // threads; idle ones and MPI's receivers are left out
    WAITER_BLOCKED,
    WAITER_ENDED, // or a rank that has left main
    WAITER_STUCK, // a sender whose token has not left
    WAITER_OPEN,  // a sender that holds a sink and has no token for it
} WaiterState;

typedef enum WaitReason {
    WAIT_FOR_RANK,   // a rank of an MPI program, for the peer of its call
    WAIT_TO_SEND,    // a thread, for its own port
    WAIT_FOR_HOLDER, // a thread, for the sender that holds its input
    WAIT_IN_QUEUE,   // a stuck sender, for the one that holds its sink
    WAIT_FOR_READER, // ... for the thread whose input buffer is full
    WAIT_FOR_CREDIT, // ... for the far end of a full link
    WAIT_FOR_REPLY,  // ... for the configuration block's reply
    WAIT_FOR_THREAD, // an open port, for its thread
    WAIT_UPSTREAM,   // the open far end of a link, for the sender at its near end

    // A thread whose input nobody holds could be woken by anyone. These are guesses, the best first.
    HINT_AIMED_FAULTED, // a thread that was aimed at the awaited port has faulted
    HINT_UNDELIVERED,   // a message of its own is stuck
    HINT_INPUT_STUCK,   // a message for the awaited port is
    HINT_INPUT_QUEUED,  // or lies in a link, behind one that is
    HINT_REQUEST_STUCK, // one for the thread that it last sent to is, beyond a link
    HINT_PARTNER,       // the thread that it last sent to is aimed at the awaited port
    HINT_AIMED,         // some other thread is
    HINT_AIMED_STOPPED, // or was, until it stopped
    HINT_LAST_RECEIVER, // the thread that it last sent to
    HINT_LAST_SENDER,   // the thread that last sent to the awaited port
    WAIT_UNEXPLAINED,
} WaitReason;

// A thread or a sender anywhere in the network.
enum { PART_SENDER = THREADS, NO_PART = 0xFFFF };
#define BY_ID (UINT32_C(1) << 31)
typedef struct Part {
    uint32_t processor; // an index; or, until the graph is built, BY_ID plus an id
    uint32_t number;    // a thread, or PART_SENDER plus a sender
} Part;

typedef struct Waiter {
    Part part;
    Part target;         // the graph may lack it
    uint32_t next;       // the target's node, or NO_WAITER
    uint32_t next_actor; // the first that the edges lead to, or NO_WAITER
    uint32_t component;
    uint8_t state;     // a WaiterState
    uint8_t reason;    // a WaitReason
    bool in_component; // on the cycle, or the root
    bool is_cause;     // it is wrong in itself, and so a root
    bool is_actor;     // worth naming by itself: a thread, or a sender that no other node explains
    union {
        struct {
            CodeSite site;
            Callers callers;
            uint32_t inputs, outputs; // the ports that it waits on
            uint32_t unread;          // the ports that hold tokens
            Word id;                  // of its processor
            Part last_receiver;
            uint16_t last_asker; // of the awaited ports
            uint8_t opcode, cause;
            uint8_t port; // the one that the reason is about
            uint8_t line; // attached to an awaited port, else LINES
            bool stdin_is_unused;
            bool is_rank;      // it waits in an MPI call or has finished, and the graph has its MpiRank
            bool lacks_memory; // it is blocked in the library for that reason
        } thread;
        struct {
            Part addressee;
            Word destination;
            uint16_t sink;
        } sender;
    };
} Waiter;

// A cycle or a root, with all that leads to it.
typedef struct Component {
    uint32_t first;       // the root, or an actor on the cycle
    uint32_t members;     // actors on the cycle; 0 for a root
    uint32_t waiting;     // blocked threads that lead here, other than the root or the members
    bool has_stuck_token; // on it or behind it
    bool has_hints;       // on the cycle
    bool is_cause;        // a root that is wrong in itself, or that holds up a token
} Component;

typedef struct WaitGraph {
    Buffer waiters;    // of Waiter, by part
    Buffer ranks;      // of MpiRank, by number; empty unless the program uses MPI
    Buffer components; // of Component, the most telling first
    uint32_t counts[WAITER_OPEN + 1];
    bool in_network;
    bool is_cut; // at MAX_WAITERS, or for want of memory
} WaitGraph;

// Together; only host rank 0's graph has nodes.
WaitGraph wait_graph_of(Network *network, const Symbolizer *symbolizer);
void wait_graph_free(WaitGraph *graph);

static inline uint32_t wait_graph_size(const WaitGraph *graph) {
    return (uint32_t)BUFFER_COUNT(&graph->waiters, Waiter);
}

static inline const Waiter *wait_graph_node(const WaitGraph *graph, uint32_t node) {
    return (const Waiter *)graph->waiters.data + node;
}

static inline const Component *wait_graph_component(const WaitGraph *graph, uint32_t component) {
    return (const Component *)graph->components.data + component;
}

// NULL unless the graph has that rank.
const MpiRank *wait_graph_rank(const WaitGraph *graph, uint32_t number);

bool wait_graph_has_near_miss(const WaitGraph *graph, const Waiter *waiter);

// Whether it is more than one node that waits alone, or that nobody waits for.
static inline bool component_is_telling(const Component *component) {
    return component->members || component->waiting || component->is_cause;
}

static inline bool waiter_is_thread(const Waiter *waiter) {
    return waiter->part.number < PART_SENDER;
}

static inline bool waiter_is_rank(const Waiter *waiter) {
    return waiter_is_thread(waiter) && waiter->thread.is_rank;
}

// NULL unless the waiter is a rank.
static inline const MpiRank *wait_graph_rank_of(const WaitGraph *graph, const Waiter *waiter) {
    return waiter_is_rank(waiter) ? wait_graph_rank(graph, waiter->part.processor) : NULL;
}

static inline bool waiter_has_hint(const Waiter *waiter) {
    return waiter->reason >= HINT_AIMED_FAULTED && waiter->reason != WAIT_UNEXPLAINED;
}

static inline bool waiter_has_faulted(const Waiter *waiter) {
    return waiter->state == WAITER_ENDED && !waiter->thread.is_rank && waiter->thread.cause != CAUSE_STOP;
}

#endif
