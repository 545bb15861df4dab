// Reasons to stop, and how the last of them is picked when going backwards.
#ifndef SIM_DEBUG_RUN_REASONS_H
#define SIM_DEBUG_RUN_REASONS_H

#include "sim/debug/points/points.h"
#include "sim/debug/run/goal.h"

typedef enum StopKind {
    STOP_POINT,
    STOP_WATCH_ENDED, // the frame of a watchpoint's variables
    STOP_BREAK,
    STOP_FAULT,
    STOP_THREAD_END,
    STOP_GOAL,
    STOP_FIRST_INSTRUCTION, // a step back has nowhere to go
} StopKind;

typedef struct StopReason {
    StopKind kind;
    ThreadId thread;      // for a message, its receiver; for a discarded one, its sender if that is a thread
    unsigned point;       // a number
    uint32_t unentered;   // inlined calls that begin here, but count as not yet made
    size_t before, after; // what a watchpoint saw, as offsets in the finder's `texts`
    unsigned from;        // a sender, and what it showed
    Sender sender;
} StopReason;

enum { MAX_STOPS = 8 };

// The reasons to stand before one tick.
typedef struct StopReasons {
    uint64_t tick;
    StopReason stops[MAX_STOPS];
    unsigned count, others;
    bool backwards;
} StopReasons;

void reasons_add(StopReasons *reasons, uint64_t tick, StopReason stop);

// What may be a reason when going backwards. That depends on later events, through ignore counts and the
// goal.
typedef struct Event {
    uint64_t tick; // before which it would stop
    bool is_store; // which is seen from before it, and so comes later than the others of its tick
    size_t order;
    StopReason stop;
    Arrival arrival; // with STOP_GOAL: any of the goal's thread
    bool is_present; // that arrival has led to where the thread stands
} Event;

typedef struct Judge {
    const Symbolizer *symbolizer;
    Points *points;
    StepGoal *goal;
    uint64_t origin; // the tick from which the search goes back
} Judge;

// Goes through the Events from the last to the first, adds the reasons of the first tick that has any, and
// frees the events. Tells whether there was such a tick.
bool reasons_judge(StopReasons *reasons, const Judge *judge, Buffer *events);

#endif
