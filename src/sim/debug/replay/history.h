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
    uint64_t work, next_mark; // turns and tokens so far, which measure what a replay costs
} History;

// Between loading and starting the simulation, and after its other observers were added. `own` sees replayed
// ticks too, and must call history_count_work for each turn and token.
void history_open(History *history, Simulation *simulation, Observer *own, HistoryLimits limits);
void history_free(History *history);

// At tick 0.
void history_begin(History *history);

static inline void history_count_work(History *history) {
    if (UNLIKELY(++history->work == history->next_mark)) network_pause(history->simulation->network);
}

static inline uint64_t history_now(const History *history) {
    return history->simulation->network->run.now;
}

static inline bool history_is_reversible(const History *history) {
    return history->marks.size > 0;
}

size_t history_snapshot_count(const History *history);
uint64_t history_oldest(const History *history);

// Like simulation_advance. If the run has no ticks left, it has also ended.
void history_advance(History *history, uint64_t until);

// Restores the last snapshot that is not after `tick`, unless going on from the present is shorter.
void history_approach(History *history, uint64_t tick);

// The tick of the first snapshot for which `is_early` no longer holds, or the present if that is earlier.
// Leaves the machine at any snapshot.
uint64_t history_bisect(History *history, bool (*is_early)(const void *context), const void *context);

// Returns to the frontier.
void history_catch_up(History *history);

// The present becomes the frontier.
void history_change(History *history, Change change);

#endif
