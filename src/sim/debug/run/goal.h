// Where a step ends. A goal is shown its thread's arrivals one by one, in the order of time or against it.
#ifndef SIM_DEBUG_RUN_GOAL_H
#define SIM_DEBUG_RUN_GOAL_H

#include "sim/debug/stack.h"

typedef enum Direction { LOOK_NOWHERE, LOOK_FORWARDS, LOOK_BACKWARDS } Direction;

typedef enum Transfer { TRANSFER_PLAIN, TRANSFER_CALL, TRANSFER_RETURN, TRANSFER_BEGINNING } Transfer;

// A thread's move from one instruction to the next. A return counts as coming from its CALL.
typedef struct Arrival {
    CodeSite from, to;
    uint32_t sp_before, sp;
    Transfer transfer;
} Arrival;

enum { ROM_EXIT = 4 * ROM_START + ROM_OPCODES - 1 }; // the ip of its JUMP to the program

static inline bool has_left_rom(const Thread *thread, const TurnSeen *turn) {
    return turn->ip == ROM_EXIT && thread->ip < 4 * ROM_START;
}

// After the thread has completed that turn. Without one, it has just been started.
Arrival arrival_of(const View *view, const TurnSeen *turn);

typedef enum GoalKind {
    GOAL_NONE,
    GOAL_PROGRAM, // any thread leaves the ROM
    GOAL_INSTRUCTION,
    GOAL_LINE,
} GoalKind;

// A call that is being stepped over.
typedef struct PendingCall {
    uint32_t nesting; // 0 if there is none. More than 1 counts recursion, which only an unknown base needs.
    uint32_t ip;      // of the CALL
    uint32_t base;    // of the frame that made it, or 0
} PendingCall;

typedef struct StepGoal {
    GoalKind kind;
    Direction direction;
    ThreadId thread;
    uint64_t cycles;     // backwards: the thread has completed fewer instructions
    bool follows_starts; // passes on to a thread that it starts, as the start-up code of C hands itself on

    bool over_calls; // the rest is only for that
    bool leaves_inlined_call;
    Frame frame; // what it steps in: only its chain of inlined calls counts
    PendingCall call;
    const Frame *callers; // that frame and those outside it, as the step began
    size_t caller_count;
} StepGoal;

// Has the goal stay in the frame of this index, or in those outside it. The frames must outlive the goal.
void goal_keep_to_frame(StepGoal *goal, const Buffer *frames, size_t index);

// Whether the goal ends where the arrival leads. If so, that many inlined calls begin there which the step
// has not entered.
bool goal_is_reached(StepGoal *goal, const Symbolizer *symbolizer, const Arrival *arrival,
                     uint32_t *unentered);

// Going backwards, after goal_is_reached: takes the goal to before the arrival.
void goal_undo(StepGoal *goal, const Symbolizer *symbolizer, const Arrival *arrival);

// For the fast engines, which show a goal only some arrivals, and must leave it as it is:

// False if the goal must see them all.
bool goal_allows_bursts(const StepGoal *goal);

// Sets the ips at which its thread's bursts must end. Unless a call is pending, that thread gets no bursts.
void goal_mark_stops(const StepGoal *goal, bool *stop_at);

// Whether arriving where the thread stands may reach or change the goal.
bool goal_may_be_near(const StepGoal *goal, const View *view);

#endif
