// The commands that move in time.
#include <inttypes.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/run_control.h"
#include "sim/debug/stop_report.h"

enum { MEBIBYTE_SHIFT = 20 };

typedef struct Move {
    Direction direction;
    GoalKind kind;
    bool over_calls;
    bool out_of_frame;
} Move;

static bool check_reversible(const Debugger *debugger, Error *error) {
    if (history_is_reversible(&debugger->history)) return true;
    return FAIL(error, debugger->simulation->host_io.outside
                           ? "a socket instance runs forwards only: its peers cannot go back"
                           : "cannot go back: there was no memory for a snapshot");
}

static bool has_reached_goal(const Debugger *debugger) {
    const StopReasons *reasons = &debugger->breakpoints.reasons;
    return reasons->count == 1 && reasons->stops[0].kind == STOP_GOAL;
}

// Copies the frames that the move may end in to `frames`. Outside lines, a step looks for the next that has
// one; where there is none, it is an instruction.
static bool plan(Debugger *debugger, Move move, Buffer *frames, StepGoal *goal, Error *error) {
    View view;
    *goal = (StepGoal){move.kind, debugger->thread, .over_calls = move.over_calls};
    if (move.kind == GOAL_NONE) return true;
    if (!session_need_thread(debugger, &view, error)) return false;
    CallStack stack = calls_of(&debugger->breakpoints.calls, debugger->thread);
    bool runs = view.thread->state == THREAD_RUNNING, backwards = move.direction == LOOK_BACKWARDS;
    PartName name = session_name(debugger, debugger->thread);
    if (!runs && !backwards)
        return FAIL(error, "thread %s has stopped; choose another with 'thread', or 'continue'", name.text);
    goal->cycles = view.thread->cycles + (!runs && view.thread->cause != CAUSE_STOP);
    goal->frame_count = stack.count - debugger->frame;
    if (move.out_of_frame && !goal->frame_count)
        return FAIL(error, "this frame of thread %s was not called from anywhere", name.text);
    goal->frame_count -= move.out_of_frame;
    Location here = session_location(debugger);
    if (move.kind == GOAL_LINE && !program_has_lines(here.program))
        goal->kind = GOAL_INSTRUCTION;
    else if (move.kind == GOAL_LINE && !here.place.line && !stack.count && !backwards)
        *goal = (StepGoal){GOAL_LINE, debugger->thread, .follows_starts = true};
    frames->size = 0;
    if (goal->frame_count && !buffer_append(frames, stack.calls, goal->frame_count * sizeof(Call)))
        return FAIL(error, "out of memory");
    goal->frames = frames->data;
    return true;
}

// Whether there is nothing before this tick, or before this instruction, to go back to.
static bool is_at_beginning(Debugger *debugger, const StepGoal *goal) {
    uint64_t first_cycles = calls_of(&debugger->breakpoints.calls, goal->thread).first_cycles;
    if (goal->kind != GOAL_NONE && goal->cycles <= first_cycles)
        SAY(debugger, "Thread %s is at its first instruction.\n", session_name(debugger, goal->thread).text);
    else if (session_now(debugger) <= history_oldest(&debugger->history))
        SAY(debugger, "No more history: this is its beginning.\n");
    else
        return false;
    breakpoints_search(&debugger->breakpoints, LOOK_NOWHERE);
    return true;
}

static void travel(Debugger *debugger, Direction direction, StepGoal goal) {
    if (direction == LOOK_FORWARDS) {
        run_forwards(debugger, goal);
    } else if (!is_at_beginning(debugger, &goal)) {
        run_backwards(debugger, goal);
        if (!debugger->breakpoints.reasons.count && !debugger->interrupted)
            SAY(debugger, "No more history: this is the start of the %s.\n",
                session_now(debugger) == debugger->program_start ? "program" : "record");
    }
    debugger->frame = 0;
}

static bool has_ended_already(Debugger *debugger) {
    if (!network_has_ended(session_network(debugger))) return false;
    report_end(debugger);
    if (history_is_reversible(&debugger->history))
        SAY(debugger, "Only reverse-step, reverse-continue, goto and run lead anywhere from here.\n");
    return true;
}

static bool make_moves(Debugger *debugger, Move move, const char *arguments, Error *error) {
    uint64_t count = 1;
    if (move.kind == GOAL_NONE || move.out_of_frame
            ? !expect_end(arguments, error)
            : !session_number(debugger, arguments, 1, LAST_TICK, &count, error))
        return false;
    if (move.direction == LOOK_BACKWARDS && !check_reversible(debugger, error)) return false;
    if (move.direction == LOOK_FORWARDS && has_ended_already(debugger)) return true;
    Buffer frames = {0};
    StepGoal goal;
    bool done;
    while ((done = plan(debugger, move, &frames, &goal, error))) {
        travel(debugger, move.direction, goal);
        if (!--count || !has_reached_goal(debugger) || debugger->interrupted || debugger->quitting) break;
    }
    buffer_free(&frames);
    if (done) report_stop(debugger, move.kind == GOAL_INSTRUCTION);
    return done;
}

#define MOVE(name, ...)                                                            \
    bool command_##name(Debugger *debugger, const char *arguments, Error *error) { \
        return make_moves(debugger, (Move){__VA_ARGS__}, arguments, error);        \
    }
MOVE(continue, LOOK_FORWARDS, GOAL_NONE, false, false)
MOVE(step, LOOK_FORWARDS, GOAL_LINE, false, false)
MOVE(next, LOOK_FORWARDS, GOAL_LINE, true, false)
MOVE(stepi, LOOK_FORWARDS, GOAL_INSTRUCTION, false, false)
MOVE(nexti, LOOK_FORWARDS, GOAL_INSTRUCTION, true, false)
MOVE(finish, LOOK_FORWARDS, GOAL_INSTRUCTION, true, true)
MOVE(reverse_continue, LOOK_BACKWARDS, GOAL_NONE, false, false)
MOVE(reverse_step, LOOK_BACKWARDS, GOAL_LINE, false, false)
MOVE(reverse_next, LOOK_BACKWARDS, GOAL_LINE, true, false)
MOVE(reverse_stepi, LOOK_BACKWARDS, GOAL_INSTRUCTION, false, false)
MOVE(reverse_nexti, LOOK_BACKWARDS, GOAL_INSTRUCTION, true, false)
MOVE(reverse_finish, LOOK_BACKWARDS, GOAL_INSTRUCTION, true, true)

bool command_run(Debugger *debugger, const char *arguments, Error *error) {
    if (!expect_end(arguments, error)) return false;
    if (session_now(debugger) > debugger->program_start && !check_reversible(debugger, error)) return false;
    run_to(debugger, history_oldest(&debugger->history));
    return command_continue(debugger, "", error);
}

static bool go_to_place(Debugger *debugger, const char *place, CommandFunction *go, Error *error) {
    unsigned number = set_passing_breakpoint(debugger, place, go == command_continue, error);
    bool done = number && go(debugger, "", error);
    Breakpoint *point = breakpoints_find(&debugger->breakpoints, number);
    if (point) breakpoints_delete(&debugger->breakpoints, point);
    return done;
}

bool command_advance(Debugger *debugger, const char *arguments, Error *error) {
    if (!*arguments) return FAIL(error, "expected a place: a label, a line, FILE:LINE or *ADDRESS");
    return go_to_place(debugger, arguments, command_continue, error);
}

bool command_start(Debugger *debugger, const char *arguments, Error *error) {
    return expect_end(arguments, error) && go_to_place(debugger, "main", command_run, error);
}

static bool parse_tick(const Debugger *debugger, const char *text, uint64_t *tick, Error *error) {
    uint64_t now = session_now(debugger);
    if (!*text) return FAIL(error, "expected a tick, +TICKS, -TICKS, 'start' or 'end'");
    bool is_start = take_word(&text, "start") || take_word(&text, "begin");
    if (is_start || take_word(&text, "end")) {
        *tick = is_start ? later(debugger->program_start, history_oldest(&debugger->history))
                         : debugger->history.frontier;
        return expect_end(text, error);
    }
    bool is_relative = (*text == '+' || *text == '-') && text[1];
    if (!session_number(debugger, text + is_relative, 0, LAST_TICK, tick, error)) return false;
    if (is_relative) *tick = *text == '+' ? now + *tick : now - earlier(now, *tick);
    return true;
}

bool command_goto(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t tick = 0;
    if (!parse_tick(debugger, arguments, &tick, error)) return false;
    if (tick < session_now(debugger) && !check_reversible(debugger, error)) return false;
    if (tick < history_oldest(&debugger->history))
        return FAIL(error, "the history begins at tick %" PRIu64 ": earlier input is no longer on record",
                    history_oldest(&debugger->history));
    run_to(debugger, tick);
    report_stop(debugger, false);
    return true;
}

bool info_history(Debugger *debugger, const char *arguments, Error *error) {
    const History *history = &debugger->history;
    if (!expect_end(arguments, error) || !check_reversible(debugger, error)) return false;
    SAY(debugger, "This is tick %" PRIu64 ". The history covers ticks %" PRIu64 " to %" PRIu64 ".\n",
        history_now(history), history_oldest(history), history->frontier);
    SAY(debugger, "Snapshots: %zu, in %zu KiB of %zu MiB. Recorded input: %zu KiB of %zu MiB.\n",
        history_snapshot_count(history), history->snapshot_bytes / 1024,
        history->limits.snapshot_bytes >> MEBIBYTE_SHIFT,
        replay_log_bytes_from(&history->log, history->log.first) / 1024,
        history->limits.log_bytes >> MEBIBYTE_SHIFT);
    return true;
}
