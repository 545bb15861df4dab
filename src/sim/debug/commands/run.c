// The commands that move in time.
#include <inttypes.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/run/moves.h"
#include "sim/debug/text/stop_report.h"

enum { MEBIBYTE_SHIFT = 20 };

void show_stop(Debugger *debugger, bool instruction) {
    if (debugger->quitting) return;
    debugger->host.make_way(debugger->host.context, debugger->interrupted);
    const Network *network = session_network(debugger);
    report_reasons(debugger);
    move_retire_points(debugger);
    if (network_has_ended(network) && !session_is_deadlocked(debugger) && !debugger->finder.reasons.count &&
        network->run.state != NETWORK_AT_LIMIT)
        return;
    report_position(debugger, instruction);
    show_displays(debugger);
}

static void show_returned(Debugger *debugger) {
    size_t before = debugger->text.size;
    SAY(debugger, "Value returned: ");
    if (move_append_returned(debugger, &debugger->text))
        SAY(debugger, "\n");
    else
        debugger->text.size = before;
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
    if (move.direction == LOOK_FORWARDS && has_ended_already(debugger)) return true;
    if (!move_by(debugger, move, count, error)) return false;
    const Frame *frame = session_frame(debugger);
    show_stop(debugger,
              move.kind == GOAL_INSTRUCTION && !(move.out_of_frame && frame && frame_has_variables(frame)));
    show_returned(debugger);
    return true;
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
    return expect_end(arguments, error) && move_to_beginning(debugger, error) &&
           command_continue(debugger, "", error);
}

static bool go_to_place(Debugger *debugger, const char *place, CommandFunction *go, Error *error) {
    unsigned number = set_passing_breakpoint(debugger, place, go == command_continue, error);
    bool done = number && go(debugger, "", error);
    Breakpoint *point = points_find(&debugger->finder.points, number);
    if (point) points_delete(&debugger->finder.points, point);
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
    if (tick < session_now(debugger) && !move_check_reversible(debugger, error)) return false;
    if (tick < history_oldest(&debugger->history))
        return FAIL(error, "the history begins at tick %" PRIu64 ": earlier input is no longer on record",
                    history_oldest(&debugger->history));
    move_to_tick(debugger, tick);
    show_stop(debugger, false);
    return true;
}

bool info_history(Debugger *debugger, const char *arguments, Error *error) {
    const History *history = &debugger->history;
    if (!expect_end(arguments, error) || !move_check_reversible(debugger, error)) return false;
    SAY(debugger, "This is tick %" PRIu64 ". The history covers ticks %" PRIu64 " to %" PRIu64 ".\n",
        history_now(history), history_oldest(history), history->frontier);
    SAY(debugger, "Snapshots: %zu, in %zu KiB of %zu MiB. Recorded input: %zu KiB of %zu MiB.\n",
        history_snapshot_count(history), history->snapshot_bytes / 1024,
        history->limits.snapshot_bytes >> MEBIBYTE_SHIFT,
        replay_log_bytes_from(&history->log, history->log.first) / 1024,
        history->limits.log_bytes >> MEBIBYTE_SHIFT);
    return true;
}
