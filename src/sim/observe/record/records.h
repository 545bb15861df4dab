// The plain records that partitions hand in when a run has ended. They hold no pointers, so that they can go
// from one host rank to another, and only what has passed the filters.
#ifndef SIM_OBSERVE_RECORD_RECORDS_H
#define SIM_OBSERVE_RECORD_RECORDS_H

#include "sim/observe/symbols/code_index.h"
#include "support/intern.h"

typedef enum ThreadActivity {
    ACTIVITY_NONE,      // idle in the ROM, or not started
    ACTIVITY_EXECUTING, // having a turn, even one that blocks or faults
    ACTIVITY_READY,     // while another thread has the turn
    ACTIVITY_INPUT,
    ACTIVITY_OUTPUT,
    ACTIVITY_TIMER,
    ACTIVITIES
} ThreadActivity;

// Of one thread, or summed over several.
typedef struct ThreadTimes {
    uint64_t instructions;
    uint64_t ticks[ACTIVITIES];
} ThreadTimes;

static inline void thread_times_add(ThreadTimes *sum, const ThreadTimes *part) {
    sum->instructions += part->instructions;
    for (unsigned activity = 0; activity < ACTIVITIES; activity++)
        sum->ticks[activity] += part->ticks[activity];
}

// Of the direction that leads away from the processor.
typedef struct LinkTotals {
    uint64_t tokens;
    uint64_t held;    // ticks from a path's first try to its last token
    uint64_t stalled; // those of them in which a token waited and none entered
} LinkTotals;

// Between a processor's own threads and its links.
typedef struct Volume {
    uint64_t messages, tokens;
} Volume;

typedef struct ProcessorTotals {
    uint32_t index;
    bool has_faulted;
    ThreadTimes units[UNITS]; // without the first two ticks of a unit that was not sent the image
    LinkTotals links[LINKS];
    Volume sent, received;
    uint64_t ticks_in_mpi, ticks_between_mpi;
} ProcessorTotals;

// Phases

enum { MAX_PHASE_NAME = 64, MAX_PHASES = 1024 /* on one processor */ };

#define FIRST_PHASE "(start)"

// A hash, so that partitions need not agree on numbers.
static inline uint64_t phase_key(const char *name, size_t length) {
    return hash_bytes(name, length);
}

typedef struct PhaseName {
    uint64_t key;
    uint32_t length;
    char text[MAX_PHASE_NAME];
} PhaseName;

typedef struct Work {
    uint64_t instructions, paths, tokens, link_tokens;
} Work;

static inline void work_add(Work *sum, const Work *part) {
    *sum = (Work){sum->instructions + part->instructions, sum->paths + part->paths,
                  sum->tokens + part->tokens, sum->link_tokens + part->link_tokens};
}

// All the time that one processor spent in the phases of one name.
typedef struct PhaseTotals {
    uint64_t name; // a PhaseName's key
    uint32_t processor;
    uint64_t entries, first_tick, ticks;
    Work work;
} PhaseTotals;

// The run's ticks, from the first that passes the filter, in periods of 2^shift.
enum { PERIODS = 256 };
typedef struct Periods {
    uint64_t first_tick, shift;
    uint64_t instructions[PERIODS], link_tokens[PERIODS];
} Periods;

// The faults of one cause at one instruction.
typedef struct FaultKind {
    uint64_t key, count;
    uint64_t tick; // of the first, like the rest
    uint32_t processor, thread;
    CodeSite site;
    Cause cause;
} FaultKind;

// Where and when a path began.
typedef struct Origin {
    uint64_t tick; // NEVER if it came from another simulator
    uint32_t processor;
    uint16_t sender;
    uint16_t hops; // the links that it has crossed, up to 65,535
} Origin;

// The timeline

// Each processor has a track for each thread, and then these.
enum { TRACK_SWITCH = THREADS, TRACK_PHASES, TRACK_MPI };

typedef enum TimelineKind {
    TIMELINE_RUNNING,
    TIMELINE_BLOCKED,
    TIMELINE_MPI_CALL,
    TIMELINE_PHASE,
    TIMELINE_FAULT, // from here on they take no time
    TIMELINE_SEND,
    TIMELINE_ARRIVAL,
} TimelineKind;

typedef struct TimelineEvent {
    uint64_t tick, end;
    uint32_t processor;
    uint8_t track;
    uint8_t kind;  // a TimelineKind
    uint16_t part; // the opcode that blocked, the cause of a fault, a sender or a sink
    union {
        struct {
            CodeSite site; // of a fault too
            uint32_t inputs, outputs;
        } blocked;
        CodeId function;
        struct {
            uint64_t name, instructions, tokens, link_tokens;
        } phase; // the largest
        struct {
            Word destination;
            bool has_arrow; // set as the file is written
        } send;
        Origin origin;
    };
} TimelineEvent;

// Events are sorted by all their bytes, so those that a kind does not use must be zero.
static inline TimelineEvent timeline_event(TimelineKind kind, uint32_t processor, unsigned track,
                                           uint64_t tick) {
    return (TimelineEvent){tick, tick, processor, (uint8_t)track, (uint8_t)kind, 0, .phase = {0}};
}

static inline unsigned track_of_sender(unsigned id) {
    return id < SENDER_EXCEPTION ? id / PORTS : id < SENDER_LINK ? id - SENDER_EXCEPTION : TRACK_SWITCH;
}

// The keys of tallies

static inline uint64_t key_of_pair(uint32_t first, uint32_t second) {
    return (uint64_t)first << 32 | second;
}

// Latencies are exact up to 2^LATENCY_BITS ticks, and keep that many leading bits beyond.
enum { LATENCY_BITS = 12 };

static inline uint64_t latency_key(uint32_t hops, uint64_t ticks) {
    uint32_t shift = 0;
    while (ticks >> shift >> LATENCY_BITS) shift++;
    return key_of_pair(hops, shift << LATENCY_BITS | (uint32_t)(ticks >> shift));
}

static inline uint64_t latency_of_key(uint64_t key) {
    return key % (1 << LATENCY_BITS) << ((uint32_t)key >> LATENCY_BITS);
}

#endif
