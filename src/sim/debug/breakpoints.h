// The debugger's observer. It keeps the call stacks, and sees the reasons to stop. The machine can stand only
// between ticks, so each reason is found in the tick that brings it about: a thread is at a breakpoint as
// soon as it has completed the instruction before it.
#ifndef SIM_DEBUG_BREAKPOINTS_H
#define SIM_DEBUG_BREAKPOINTS_H

#include "sim/debug/call_stack.h"
#include "sim/debug/lines.h"
#include "sim/debug/replay/history.h"

typedef enum PointKind { POINT_BREAK, POINT_WATCH, POINT_MESSAGE, POINT_DISCARD } PointKind;

enum { ANY_PORT = PORTS };

// A breakpoint, watchpoint or catchpoint.
typedef struct Breakpoint {
    unsigned number;
    PointKind kind;
    bool disabled, temporary;
    bool one_thread;
    ThreadId thread; // the only one; for a watchpoint, also tells the unit
    Buffer sites;    // of a breakpoint
    uint32_t where;  // the watched address, or the port
    Word value;      // that the watched word had last
    Buffer description, condition;
    uint64_t hits, ignored; // times that it has stopped the run, and that it is yet to pass
} Breakpoint;

typedef enum GoalKind {
    GOAL_NONE,
    GOAL_PROGRAM, // any thread leaves the ROM
    GOAL_INSTRUCTION,
    GOAL_LINE,
} GoalKind;

// Where a step ends.
typedef struct StepGoal {
    GoalKind kind;
    ThreadId thread;
    uint64_t cycles;    // backwards: the thread has completed fewer instructions
    bool over_calls;    // so it ends in one of `frames`, or outside them all
    const Call *frames; // must not lie in the machine's arena
    uint32_t frame_count;
    bool follows_starts; // passes on to a thread that it starts, as the start-up code of C hands itself on
} StepGoal;

typedef enum StopKind { STOP_POINT, STOP_BREAK, STOP_FAULT, STOP_THREAD_END, STOP_GOAL } StopKind;

typedef struct StopReason {
    StopKind kind;
    ThreadId thread; // for a message, its receiver; for a discarded one, its sender if that is a thread
    unsigned point;  // a number
    Word before, after;
    unsigned from; // a sender, and what it showed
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

typedef enum Direction { LOOK_NOWHERE, LOOK_FORWARDS, LOOK_BACKWARDS } Direction;

typedef struct Breakpoints {
    Observer observer;
    History *history;
    Calls calls;
    Buffer points;
    StepGoal goal;

    Direction direction;
    uint64_t origin; // backwards: the last set of stop reasons before this tick counts
    StopReasons reasons;

    bool has_breakpoints, has_watchpoints;
    bool near_breakpoint[4 * MEMORY_WORDS]; // by ip or by address within a program
} Breakpoints;

Observer *breakpoints_open(Breakpoints *breakpoints, History *history);
void breakpoints_free(Breakpoints *breakpoints);

// Begins a new set of stop reasons from the present, with the points as they are now. Looking forwards, it
// pauses the network.
void breakpoints_search(Breakpoints *breakpoints, Direction direction);

// Whether the goal's thread has yet to complete the goal's `cycles`.
bool breakpoints_is_before_goal(const Breakpoints *breakpoints);

// After a snapshot or the user may have changed memory, which no thread must be blamed for.
void breakpoints_refresh(Breakpoints *breakpoints);

static inline size_t breakpoints_point_count(const Breakpoints *breakpoints) {
    return BUFFER_COUNT(&breakpoints->points, Breakpoint);
}

static inline Breakpoint *breakpoints_point(const Breakpoints *breakpoints, size_t index) {
    return (Breakpoint *)breakpoints->points.data + index;
}

// NULL if no point has this number.
Breakpoint *breakpoints_find(const Breakpoints *breakpoints, uint64_t number);
void breakpoints_delete(Breakpoints *breakpoints, Breakpoint *point);
void point_free(Breakpoint *point);

#endif
