#include "sim/network/windows.h"

#include "support/os/clock.h"

#define SLICE (10 * MILLISECOND)
#define EXTERNAL_SLICE (MILLISECOND / 20) // other simulators may be waiting for an answer

enum { FULL_JOURNAL = 1 << 20, VISITS_BETWEEN_CLOCK_READINGS = 32 };

// The tick before which the run must end.
static uint64_t limit_of(const NetworkSetup *setup, Halt halt) {
    if (halt.tick == NEVER) return setup->max_ticks;
    return earlier(setup->max_ticks, halt.tick + (setup_processors(setup) > 1 ? setup->latency : 1));
}

static bool stop(RunState *run, NetworkState state, uint64_t now) {
    run->state = state;
    run->now = now;
    return true;
}

// Whether a jump to `target` must wait for real time. Short ones are collected first.
static bool must_wait(const Network *network, RunState *run, uint64_t target) {
    if ((run->summary.flags & (FLAG_LISTENING | FLAG_BUSY)) != FLAG_LISTENING) return false;
    if (run->summary.halt.tick != NEVER || target <= run->now) return false;
    run->idle_until = target;
    if (run->idle_owed + (target - run->now) > network->setup.idle_quantum) return true;
    run->idle_owed += target - run->now;
    run->now = target;
    return false;
}

// Decides whether the partitions return instead of running a window from `start`.
static bool should_stop(const Network *network, RunState *run, uint64_t start, uint64_t limit) {
    const Summary *summary = &run->summary;
    bool halted = summary->halt.tick != NEVER;
    if (summary->flags & FLAG_OUT_OF_MEMORY) return stop(run, NETWORK_OUT_OF_MEMORY, run->now);
    if (summary->flags & FLAG_ABORT) return stop(run, NETWORK_ABORTED, run->now);
    if (summary->flags & FLAG_PAUSE) return stop(run, NETWORK_PAUSED, run->now);
    if (start == NEVER && !halted && !(summary->flags & FLAG_LISTENING))
        return stop(run, NETWORK_QUIET, later(summary->activity, DORMANT_TICKS));
    if (must_wait(network, run, earlier(start, earlier(limit, network->until))))
        return stop(run, NETWORK_WAITING, run->now);
    if (network->until < limit)
        return start >= network->until && stop(run, NETWORK_PAUSED, later(run->now, network->until));
    if (start < limit || summary->flags & FLAG_IN_TRANSIT)
        return false; // a credit may turn out to wake nobody
    return stop(run, halted ? NETWORK_HALTED : NETWORK_AT_LIMIT, limit);
}

static Summary exchange_with_others(Exchange *exchange, Partition *partition, uint32_t flags) {
    Mailbox *mailbox = &partition->mailbox;
    mailbox->summary = partition_summarise(partition, flags);
    exchange->swap(exchange, partition->number, mailbox);
    if (!(mailbox->summary.flags & FLAG_OUT_OF_MEMORY)) partition_deliver(partition, &mailbox->incoming);
    return mailbox->summary;
}

static Summary exchange_among(Partition *partitions, unsigned count, uint32_t flags) {
    Summary all = partition_summarise(&partitions[0], flags);
    for (unsigned i = 1; i < count; i++) {
        Summary part = partition_summarise(&partitions[i], flags);
        summary_merge(&all, &part);
    }
    if ((all.flags & (FLAG_IN_TRANSIT | FLAG_OUT_OF_MEMORY)) != FLAG_IN_TRANSIT) return all;
    for (unsigned from = 0; from < count; from++)
        for (unsigned to = 0; to < count; to++)
            if (partitions[from].mailbox.outgoing[to].size)
                partition_deliver(&partitions[to], &partitions[from].mailbox.outgoing[to]);
    return all;
}

RunState windows_run(Network *network, unsigned first, unsigned count) {
    Partition *partitions = &network->partitions[first];
    RunState run = network->run;
    uint64_t horizon = earlier(network->until, network->setup.max_ticks);
    uint64_t slice_end = clock_now() + (network->setup.external_links ? EXTERNAL_SLICE : SLICE),
             clock_read_at = 0;
    for (uint32_t flags = 0;;) {
        if (first == 0) flags |= network->flags;
        run.summary = count == network->exchange->size
                          ? exchange_among(partitions, count, flags)
                          : exchange_with_others(network->exchange, partitions, flags);
        uint64_t limit = limit_of(&network->setup, run.summary.halt);
        uint64_t start = run.now < DORMANT_TICKS ? run.now : later(run.now, run.summary.next);
        if (should_stop(network, &run, start, limit)) return run;
        if (start >= limit) continue;

        uint64_t end = earlier(start + network->window, earlier(limit, network->until)), visits = 0;
        for (Partition *partition = partitions; partition < partitions + count; partition++) {
            if (start == 0) partition_skip_loading(partition, horizon);
            run.now = partition_run(partition, end, horizon);
            if (partition->state.journal.size > FULL_JOURNAL) flags |= FLAG_PAUSE;
            visits += partition->visits;
        }
        run.windows++;
        if (partitions->state.alone || visits - clock_read_at >= VISITS_BETWEEN_CLOCK_READINGS) {
            clock_read_at = visits;
            if (clock_now() > slice_end) flags |= FLAG_PAUSE;
        }
    }
}
