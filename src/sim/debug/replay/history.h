// A simulation that can be wound back. Ticks before the frontier are replayed from a snapshot and the replay
// log, unseen by the host and by other observers; those from the frontier on run live.
#ifndef SIM_DEBUG_REPLAY_HISTORY_H
#define SIM_DEBUG_REPLAY_HISTORY_H

#include "sim/debug/replay/replay_log.h"
#include "sim/host/simulation.h"

typedef struct HistoryLimits {
    size_t snapshots, snapshot_bytes; // but the oldest and the newest snapshot are always kept
    size_t log_bytes;                 // beyond this, the distant past is forgotten
    uint64_t spacing;                 // the least work between two snapshots
    uint64_t
        work_per_page; // the same for each page of a large machine, so that they take a small share of time
} HistoryLimits;

HistoryLimits history_usual_limits(void);

typedef struct History {
    Simulation *simulation;
    HistoryLimits limits;
    ReplayLog log;
    Observer *own, *others;
    Buffer marks;          // snapshots, by tick; none on a socket instance
    size_t snapshot_bytes; // of them all
    uint64_t frontier;
    bool replaying;
    uint64_t slow_since; // the tick at which the last fast stretch ended

    // Work measures host time in real turns and tokens, and is counted anew for each replay.
    uint64_t work;
    uint64_t work_at_mark; // when the latest snapshot was taken, restored or passed
    uint64_t work_limit;   // at which history_advance pauses, for its caller to set
    uint64_t next_pause;
} History;

// Between loading and starting the simulation, and after its other observers were added. `own` sees replayed
// ticks too, and must call history_count_work for each turn and token of history_advance.
void history_open(History *history, Simulation *simulation, Observer *own, HistoryLimits limits);
void history_free(History *history);

// At tick 0.
void history_begin(History *history);

static inline void history_count_work(History *history, const Processor *processor) {
    if (UNLIKELY(++history->work == history->next_pause)) processor_pause(processor);
}

static inline uint64_t history_now(const History *history) {
    return history->simulation->network->run.now;
}

static inline bool history_is_reversible(const History *history) {
    return history->marks.size > 0;
}

size_t history_snapshot_count(const History *history);
uint64_t history_oldest(const History *history);

// The tick of the last snapshot before this one, which must be after the oldest.
uint64_t history_snapshot_before(const History *history, uint64_t tick);

// The work between two snapshots.
uint64_t history_spacing(const History *history);

// Like simulation_advance, for a machine in which no thread runs ahead. If the run has no ticks left, it has
// also ended.
void history_advance(History *history, uint64_t until);

// The same while threads do run ahead. Once none is ahead any more, history_end_fast must follow.
void history_advance_fast(History *history, uint64_t until);
void history_end_fast(History *history, uint64_t work);

// For the observer, as it pauses history_advance_fast: has the ticks from this one on count as not run. Then
// history_rewind must follow. Several host threads may call it at once, with the same tick.
void history_cut_short(History *history, uint64_t tick);

// Takes a snapshot before it is due, unless the last is so near that replaying from there costs less.
void history_mark_if_far(History *history);

// Restores the last snapshot that is not after `tick`, whatever state the machine is in.
void history_rewind(History *history, uint64_t tick);

// Restores the last snapshot that is not after `tick`, unless going on from the present is shorter.
void history_approach(History *history, uint64_t tick);

// The tick of the first snapshot for which `is_early` no longer holds, or the present if that is earlier.
// Leaves the machine at any snapshot.
uint64_t history_bisect(History *history, bool (*is_early)(const void *context), const void *context);

// At the frontier, before the run is ended there: lets the other observers see that.
void history_close(History *history);

// The present becomes the frontier.
void history_change(History *history, Change change);

#endif
