// The debugger's observer, which sees the reasons to stop. The machine can stand only between ticks, so each
// reason is found in the tick that brings it about: a thread is at a breakpoint as soon as it has completed
// the instruction before it.
//
// Reasons come only from slow stretches, in which every turn is a real one, as under the step engine. In a
// fast stretch threads run ahead, so the observer can only say about when a reason may come, and that part
// must be run again. A fast stretch without such a guess holds no reason at all.
#ifndef SIM_DEBUG_RUN_STOP_FINDER_H
#define SIM_DEBUG_RUN_STOP_FINDER_H

#include "sim/debug/points/points.h"
#include "sim/debug/replay/history.h"
#include "sim/debug/run/reasons.h"

// What one partition, or all, has found out in a fast stretch.
typedef struct FastResult {
    _Alignas(CACHE_LINE) uint64_t work; // as History counts it
    bool is_due;                        // to end, by that work
    uint64_t paid_by;                   // a tick by which no thread is ahead any more
    uint64_t first_guess, last_guess;   // of ticks with a reason to stop; NEVER and 0 without any
    uint64_t clear_until;               // no reason comes before this tick
    bool passed_too_often;              // backwards: an ignore count runs out somewhere
} FastResult;

typedef struct StopFinder {
    Observer observer;
    History *history;
    Points points;
    StepGoal goal;
    StopReasons reasons;
    Buffer texts;

    bool searching, fast;
    bool has_watchpoints, has_ranks;
    uint32_t longest_burst;
    uint64_t work_limit; // of each partition in a fast stretch
    FastResult *results; // for each partition

    // Backwards, a slow stretch only collects its events, which are judged afterwards from the last to the
    // first.
    uint64_t floor, origin; // the reasons from the one tick up to before the other count
    Buffer events;
    uint64_t events_from; // those of earlier ticks were too many to keep
    uint64_t last_tick;   // that had a turn
    size_t texts_kept;    // for the events of earlier stretches

    bool stop_at[CODE_END]; // by ip or by address within a program
} StopFinder;

Observer *finder_open(StopFinder *finder, History *history);

// Once the simulation has started. False when out of memory.
bool finder_start(StopFinder *finder);
void finder_free(StopFinder *finder);

// Begins a new set of reasons from the present, for a goal of any kind and its direction.
void finder_begin(StopFinder *finder, StepGoal goal);

// These begin a stretch, where no thread is ahead. One that is `searching` forwards pauses the network at the
// first reason or guess.
void finder_run_slowly(StopFinder *finder, bool searching);
bool finder_run_fast(StopFinder *finder, bool searching, uint64_t work_limit); // false when out of memory

// Whether the goal and the points allow that from here.
bool finder_can_search_fast(const StopFinder *finder);

// Of the fast stretch so far.
FastResult finder_result(const StopFinder *finder);

// For a fast stretch that held no reason: counts the hits that were to be ignored.
void finder_accept_stretch(StopFinder *finder);

static inline const char *finder_text(const StopFinder *finder, size_t offset) {
    return offset < finder->texts.size ? (const char *)finder->texts.data + offset : "?";
}

// Whether the goal's thread has yet to complete the goal's `cycles`.
bool finder_is_before_goal(const StopFinder *finder);

#endif
