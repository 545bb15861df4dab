// The requests that move in time, and the events that tell where they have led.
#include <string.h>

#include "sim/debug/dap/adapter.h"
#include "sim/debug/text/stop_report.h"
#include "support/os/clock.h"

// A client may send requests ahead that are meant for after a move. So they wait that long for it to end.
#define PATIENCE (500 * MILLISECOND)

static const Move continuing = {LOOK_FORWARDS, GOAL_NONE, false, false};

static bool can_be_resumed(const Dap *dap) {
    return dap->state == DAP_RUNNING && dap->move.direction == LOOK_FORWARDS && dap->move.kind == GOAL_NONE;
}

static size_t find_first(const Dap *dap, const char *const *commands, size_t count) {
    size_t first = SIZE_MAX;
    for (size_t i = 0; i < count; i++) first = earlier(first, dap_find_waiting(dap, commands[i]));
    return first;
}

// A step cannot be taken up again, so only a request that ends it anyway interrupts it.
Attention dap_attend(Dap *dap, bool running) {
    static const char *const ending[] = {"pause", "disconnect", "terminate"};
    static const char *const urgent[] = {"threads", "setBreakpoints", "setFunctionBreakpoints"};
    if (!running) return ATTENTION_NONE;
    transport_receive(&dap->transport, -1, 0);
    size_t waiting = json_array_size(dap->transport.queue),
           first_ending = find_first(dap, ending, COUNT_OF(ending));
    if (dap->transport.failure) return ATTENTION_QUIT;
    if (!waiting && !dap->transport.at_end) return ATTENTION_NONE;
    if (!dap->requests_wait_since) dap->requests_wait_since = clock_now();
    bool is_overdue = clock_now() - dap->requests_wait_since > PATIENCE;
    if (!waiting) return is_overdue ? ATTENTION_QUIT : ATTENTION_NONE;
    if (dap->state != DAP_RUNNING) return ATTENTION_NONE;
    bool interrupts = first_ending == 0 ||
                      (can_be_resumed(dap) ? is_overdue || find_first(dap, urgent, COUNT_OF(urgent)) == 0
                                           : is_overdue && (first_ending < waiting || dap->transport.at_end));
    return interrupts ? ATTENTION_INTERRUPT : ATTENTION_NONE;
}

// Stops

static const char *reason_for_stop(const Dap *dap, json_t *breakpoint_ids) {
    const Debugger *debugger = dap->debugger;
    const StopReasons *reasons = &debugger->finder.reasons;
    const char *reason = reasons->count ? "step" : reasons->backwards ? "entry" : "pause";
    bool is_exception = session_is_deadlocked(debugger);
    for (const StopReason *stop = reasons->stops; stop < reasons->stops + reasons->count; stop++) {
        is_exception |= stop->kind == STOP_FAULT;
        if (stop->kind == STOP_BREAK) reason = "breakpoint";
        json_int_t id = stop->point ? dap_breakpoint_id(dap, stop->point, &reason) : 0;
        json_t *last = json_array_get(breakpoint_ids, json_array_size(breakpoint_ids) - 1);
        if (id && id != json_integer_value(last)) json_array_append_new(breakpoint_ids, json_integer(id));
    }
    return is_exception ? "exception" : debugger->interrupted && !reasons->count ? "pause" : reason;
}

static json_t *first_line(Buffer *text) {
    return json_from_bytes(buffer_text(text), strcspn(buffer_text(text), "\n"));
}

// Where the editor shows no more than a place, the reasons go to its console in full.
void dap_announce_stop(Dap *dap, const char *reason) {
    Debugger *debugger = dap->debugger;
    json_t *ids = json_array();
    if (!reason) reason = reason_for_stop(dap, ids);
    json_t *body =
        json_pack("{s:s, s:I, s:b, s:o}", "reason", reason, "threadId", dap_thread_id(debugger->thread),
                  "allThreadsStopped", true, "hitBreakpointIds", ids);
    session_flush(debugger);
    report_reasons(debugger);
    bool is_exception = strcmp(reason, "exception") == 0;
    dap->stop_text.size = 0;
    if (is_exception) buffer_printf(&dap->stop_text, "%s", buffer_text(&debugger->text));
    if (is_exception) json_object_set_new(body, "text", first_line(&debugger->text));
    if (!is_exception && strcmp(reason, "data breakpoint") != 0 &&
        !strstr(buffer_text(&debugger->text), "cannot be evaluated"))
        debugger->text.size = 0;
    session_flush(debugger);
    move_retire_points(debugger);
    dap_report_deleted_points(dap);
    dap_forget_references(dap);
    dap->stop = session_selection(debugger);
    dap->state = DAP_STOPPED;
    dap->pauses = dap->has_terminated = dap->has_moved = false;
    dap_send_event(dap, "stopped", body);
}

static void announce_end(Dap *dap) {
    Debugger *debugger = dap->debugger;
    dap_flush_output(dap);
    if (dap->only_runs && session_is_deadlocked(debugger)) report_reasons(debugger);
    session_flush(debugger);
    dap->stop = session_selection(debugger);
    dap->state = DAP_STOPPED;
    dap->pauses = false;
    dap->has_terminated = true;
    dap_send_event(dap, "exited", json_pack("{s:i}", "exitCode", simulation_status(debugger->simulation)));
    dap_send_event(dap, "terminated", NULL);
}

// The first line of `main`, unless something stops the run before that.
static void enter_program(Dap *dap) {
    Debugger *debugger = dap->debugger;
    Error error;
    const Move step = {LOOK_FORWARDS, GOAL_LINE, false, false};
    if (debugger->starts_in_c) move_by(debugger, step, 1, &error);
    Location here = session_location(debugger);
    if (lines_is_in_prologue(&here)) move_by(debugger, step, 1, &error);
    dap->stops_on_entry = false;
    dap_announce_stop(dap,
                      debugger->finder.reasons.count && debugger->finder.reasons.stops[0].kind == STOP_FAULT
                          ? NULL
                          : "entry");
}

static bool travel(Dap *dap, Error *error) {
    Debugger *debugger = dap->debugger;
    dap_forget_references(dap);
    debugger->interrupted = false;
    if (!dap->only_runs) return move_by(debugger, dap->move, 1, error);
    move_to_tick(debugger, NEVER);
    return true;
}

void dap_make_move(Dap *dap) {
    Debugger *debugger = dap->debugger;
    const Network *network = session_network(debugger);
    Error error;
    dap->requests_wait_since = 0;
    if (dap->pauses || dap->stops_on_entry) {
        finder_begin(&debugger->finder, (StepGoal){0});
        debugger->interrupted = false;
        dap->pauses ? dap_announce_stop(dap, "pause") : enter_program(dap);
        return;
    }
    bool had_ended = network_has_ended(network) && dap->move.direction == LOOK_FORWARDS;
    if (!had_ended && !travel(dap, &error)) {
        SAY(debugger, "%s\n", error.message);
        finder_begin(&debugger->finder, (StepGoal){0});
        dap_announce_stop(dap, "step");
        return;
    }
    bool has_reason =
        !had_ended && !dap->only_runs && (debugger->finder.reasons.count || session_is_deadlocked(debugger));
    if (debugger->quitting) return;
    if (network_has_ended(network) && !has_reason)
        announce_end(dap);
    else if (debugger->interrupted && !has_reason && can_be_resumed(dap))
        dap->stop = session_selection(debugger);
    else
        dap_announce_stop(dap, NULL);
    debugger->interrupted = false;
}

// Requests

// A breakpoint on the first instruction of assembly has been reached before it was set.
void dap_begin(Dap *dap) {
    dap->state = DAP_RUNNING;
    dap->move = continuing;
    Debugger *debugger = dap->debugger;
    if (!dap->stops_on_entry && !debugger->starts_in_c && debugger->program_start &&
        history_is_reversible(&debugger->history))
        move_to_tick(debugger, debugger->program_start - 1);
}

bool dap_configuration_done(Dap *dap, UNUSED json_t *arguments, UNUSED json_t *body, UNUSED Error *error) {
    dap->is_configured = true;
    if (dap->state == DAP_CONFIGURING) dap_begin(dap);
    return true;
}

static bool request_move(Dap *dap, json_t *arguments, Move move, Error *error) {
    Debugger *debugger = dap->debugger;
    json_int_t thread = dap_thread_id(dap->stop.thread);
    const char *granularity = "line";
    if (!dap_unpack(arguments, error, move.kind == GOAL_NONE ? "{s?I, s?s}" : "{s:I, s?s}", "threadId",
                    &thread, "granularity", &granularity) ||
        (move.direction == LOOK_BACKWARDS && !move_check_reversible(debugger, error)))
        return false;
    if (move.kind == GOAL_NONE) // all threads go on, whichever is named
        session_reselect(debugger, dap->stop);
    else if (!dap_select_thread(dap, thread, error))
        return false;
    if (move.kind == GOAL_LINE && strcmp(granularity, "instruction") == 0) move.kind = GOAL_INSTRUCTION;
    if (move.out_of_frame) session_select_frame(debugger, session_shown_frame(debugger, 0));
    dap->move = move;
    dap->state = DAP_RUNNING;
    dap->stops_on_entry = false;
    return true;
}

#define MOVE(name, ...)                                                               \
    bool dap_##name(Dap *dap, json_t *arguments, UNUSED json_t *body, Error *error) { \
        return request_move(dap, arguments, (Move){__VA_ARGS__}, error);              \
    }
MOVE(next, LOOK_FORWARDS, GOAL_LINE, true, false)
MOVE(step_in, LOOK_FORWARDS, GOAL_LINE, false, false)
MOVE(step_out, LOOK_FORWARDS, GOAL_INSTRUCTION, true, true)
MOVE(step_back, LOOK_BACKWARDS, GOAL_LINE, true, false)
MOVE(reverse_continue, LOOK_BACKWARDS, GOAL_NONE, false, false)

bool dap_continue(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_object_set_new(body, "allThreadsContinued", json_true());
    return request_move(dap, arguments, continuing, error);
}

bool dap_pause(Dap *dap, UNUSED json_t *arguments, UNUSED json_t *body, UNUSED Error *error) {
    dap->pauses = dap->state == DAP_RUNNING;
    return true;
}

bool dap_terminate(Dap *dap, UNUSED json_t *arguments, UNUSED json_t *body, UNUSED Error *error) {
    if (dap->debugger) dap->state = DAP_STOPPED;
    dap->has_terminated = true;
    return true;
}

bool dap_exception_info(Dap *dap, UNUSED json_t *arguments, json_t *body, Error *error) {
    if (!dap->stop_text.size) return FAIL(error, "no fault or deadlock has stopped the program");
    json_object_set_new(body, "exceptionId",
                        json_string(session_is_deadlocked(dap->debugger) ? "deadlock" : "fault"));
    json_object_set_new(body, "description", json_from_bytes(dap->stop_text.data, dap->stop_text.size));
    json_object_set_new(body, "breakMode", json_string("always"));
    return true;
}
