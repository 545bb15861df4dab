// One processor or millions, run in windows no longer than a link's latency: within one, no processor can
// affect another. In a cluster, every process must make the calls marked "together", and only host rank 0
// gets their results.
#ifndef SIM_NETWORK_NETWORK_H
#define SIM_NETWORK_NETWORK_H

#include "sim/network/partition.h"
#include "sim/network/thread_pool.h"

typedef enum NetworkState {
    NETWORK_PAUSED,  // `until` was reached, or the host should get a turn
    NETWORK_WAITING, // all threads are blocked and the host may bring input: see network_idle_ticks
    NETWORK_QUIET,   // from here on the run has ended: nothing can ever happen again
    NETWORK_AT_LIMIT,
    NETWORK_HALTED,
    NETWORK_ABORTED,
    NETWORK_OUT_OF_MEMORY,
} NetworkState;

// Where a run stands. Every partition works it out for itself, with the same result.
typedef struct RunState {
    NetworkState state;
    uint64_t now;        // the first tick that has not run; at the end, the length of the run
    uint64_t idle_owed;  // ticks that were jumped over and have yet to take their real time
    uint64_t idle_until; // while waiting: the tick at which the wait ends by itself
    uint64_t windows;
    Summary summary;
} RunState;

typedef struct Network {
    NetworkSetup setup; // with the engine and jobs really in use
    RunState run;
    Partition *partitions; // those of this process
    unsigned partition_count;
    Exchange *exchange;
    ThreadPool *thread_pool;
    bool jobs_are_automatic; // and so the governor has a say
    Governor governor;
    CodeCache *code;
    uint64_t window, until;
    uint32_t flags; // the host's, for the next exchange
    Buffer journal;
} Network;

Network *network_new(const NetworkSetup *setup, Error *error);
void network_free(Network *network);

static inline bool network_has_ended(const Network *network) {
    return network->run.state >= NETWORK_QUIET;
}

// Together. Runs for some milliseconds at most, and not past the ticks before `until`. Once `run.now` has
// reached `until`, no thread is ahead of it.
NetworkState network_run(Network *network, uint64_t until);

// Together. Reads the journal entries since the last call, in order.
bool network_drain(Network *network, EntryReader *read, void *context);

// Together. The counters as of `run.now`.
Counters network_counters(Network *network);

// Together. Lets `collect` append to `records` for each processor that is no longer as at reset, by index.
typedef void Collector(void *context, const Processor *processor, Buffer *records);
void network_collect(Network *network, Collector *collect, void *context, Buffer *records);

// NULL if the processor is as at reset, or in another process.
Processor *network_processor(const Network *network, uint32_t index);

// Between two runs: replaces the setup's observers. The engine stays.
void network_observe(Network *network, Observer *observers);

// Ends the run at its next window.
void network_abort(Network *network);

// While NETWORK_WAITING: the ticks' worth of real time to wait, or NEVER; and how much of it has passed.
uint64_t network_idle_ticks(const Network *network);
void network_pass_time(Network *network, uint64_t ticks);

// Lets all of that time pass at once, if the network is waiting.
void network_skip_wait(Network *network);

// The lines that are waiting for the host, and a word that it has something for them.
unsigned network_starved_lines(const Network *network);
void network_retry_lines(Network *network);

// Links to other simulators

// The Transits that have left since the caller last emptied this buffer; `to` % LINKS is their link.
Buffer *network_outgoing(Network *network);

// Lets a token, or with TOKEN_NONE a credit, arrive in the next tick.
bool network_hand_in(Network *network, unsigned link, TokenKind kind, Word value, Word destination);

// Whether the machine should wait, in real time, for what the links may bring.
void network_listen(Network *network, bool listens);

// The tick in which the machine next has something to do, or NEVER.
uint64_t network_next_event(const Network *network);

// Takes back NETWORK_HALTED for the switch alone, so that it passes on its tokens. No thread runs again.
void network_resume_switch(Network *network);

// Ends the run as if command 4 had come in the last tick.
void network_halt(Network *network, uint8_t status);

#endif
