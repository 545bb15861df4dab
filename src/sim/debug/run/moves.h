// The ways to move in time that both front ends offer. After each, the thread that it stopped for is
// selected.
#ifndef SIM_DEBUG_RUN_MOVES_H
#define SIM_DEBUG_RUN_MOVES_H

#include "sim/debug/session.h"

typedef struct Move {
    Direction direction;
    GoalKind kind;
    bool over_calls;
    bool out_of_frame;
} Move;

bool move_check_reversible(const Debugger *debugger, Error *error);

// To the first instruction of the program; for C with debug information, to just before the user's own code.
void move_to_program(Debugger *debugger);

// Moves the selected thread from the selected frame, that many times unless something else stops the run.
bool move_by(Debugger *debugger, Move move, uint64_t count, Error *error);

// Stops for nothing but the end of the run.
void move_to_tick(Debugger *debugger, uint64_t tick);

// Back to where `run` begins.
bool move_to_beginning(Debugger *debugger, Error *error);

// Whether the last move has ended for its own goal alone.
bool move_has_reached_goal(const Debugger *debugger);

// After a move out of a frame, appends the value that its function has returned. False if none is known.
bool move_append_returned(const Debugger *debugger, Buffer *text);

// Once the reasons for a stop have been reported: counts the hits, and deletes the points that have served.
void move_retire_points(Debugger *debugger);

#endif
