#include "sim/debug/session.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/ranks.h"

void session_flush(Debugger *debugger) {
    message_sink_flush(&debugger->simulation->host_io.message_sink, &debugger->text);
}

void session_free_displays(Debugger *debugger) {
    for (size_t i = 0; i < BUFFER_COUNT(&debugger->displays, Display); i++)
        free(((Display *)debugger->displays.data)[i].arguments);
    buffer_free(&debugger->displays);
}

bool session_attend(Debugger *debugger) {
    if (debugger->is_closing) return true;
    Attention attention = debugger->host.attend(debugger->host.context, debugger->running);
    debugger->interrupted |= attention == ATTENTION_INTERRUPT;
    debugger->quitting |= attention == ATTENTION_QUIT || debugger->simulation->failed ||
                          session_network(debugger)->run.state == NETWORK_OUT_OF_MEMORY;
    return !debugger->interrupted && !debugger->quitting;
}

// The fast engines leave a unit dormant until it is sent something, but it has a thread to look at all the
// same.
static void rouse_unit(const Debugger *debugger, ThreadId thread) {
    Processor *processor = network_processor(session_network(debugger), thread.processor);
    unsigned unit = thread.index / SLOTS;
    if (processor && thread.index % SLOTS == 0 && unit_is_dormant(&processor->units[unit]) &&
        session_now(debugger) >= DORMANT_TICKS)
        processor_rouse_unit(processor, unit);
}

size_t session_shown_frame(const Debugger *debugger, size_t index) {
    Focus focus = debugger->focus;
    size_t count = BUFFER_COUNT(&debugger->frames, Frame);
    for (index = later(index, focus.unentered); index < count; index++)
        if (debugger->shows_internals || (focus.is_exact && index == focus.unentered) ||
            stack_shows(&debugger->frames, index))
            return index;
    return count;
}

void session_select_frame(Debugger *debugger, size_t index) {
    debugger->frame = index;
    debugger->listed.file = NULL;
}

void session_select(Debugger *debugger, ThreadId thread, Focus focus) {
    rouse_unit(debugger, thread);
    debugger->thread = thread;
    debugger->frames.size = 0;
    View view = session_view(debugger, thread);
    if (view.thread) stack_unwind(&view, &debugger->frames);
    size_t count = BUFFER_COUNT(&debugger->frames, Frame);
    debugger->focus = focus.unentered < count ? focus : (Focus){0};
    debugger->focus.is_exact |= session_shown_frame(debugger, 0) == count;
    size_t first = session_shown_frame(debugger, 0), own = first;
    while (own < count && stack_frame(&debugger->frames, own)->owner != OWNER_USER) own++;
    session_select_frame(debugger,
                         debugger->focus.is_exact || debugger->shows_internals || own == count ? first : own);
}

void session_reselect(Debugger *debugger, Selection selection) {
    session_select(debugger, selection.thread, selection.focus);
    if (selection.frame < BUFFER_COUNT(&debugger->frames, Frame)) debugger->frame = selection.frame;
    debugger->listed = selection.listed;
}

View session_view(const Debugger *debugger, ThreadId thread) {
    const Network *network = session_network(debugger);
    return (View){.symbolizer = session_symbolizer(debugger),
                  .processor = network_processor(network, thread.processor),
                  .thread = thread_id_find(network, thread),
                  .tick = session_now(debugger),
                  .frame = thread_id_equals(thread, debugger->thread) ? session_frame(debugger) : NULL};
}

bool session_lists_thread(const Debugger *debugger, ThreadId thread) {
    View view = session_view(debugger, thread);
    if (!view.thread || thread_is_idle(view.processor, view.thread)) return false;
    if (view.thread->state != THREAD_RUNNING && view.thread->cause != CAUSE_STOP) return true;
    return view.thread->state != THREAD_FREE && (debugger->shows_internals || !thread_is_library_own(&view));
}

bool session_find_thread(const Debugger *debugger, ThreadId *id, uint32_t end) {
    const Network *network = session_network(debugger);
    for (; id->processor < earlier(end, setup_processors(&network->setup)); id->processor++, id->index = 0)
        for (; id->index < THREADS && network_processor(network, id->processor); id->index++)
            if (session_lists_thread(debugger, *id)) return true;
    return false;
}

bool session_is_deadlocked(const Debugger *debugger) {
    if (!network_has_ended(session_network(debugger))) return false;
    simulation_status(debugger->simulation);
    return debugger->simulation->deadlocked;
}

bool session_need_thread(const Debugger *debugger, View *view, Error *error) {
    *view = session_view(debugger, debugger->thread);
    if (view->thread && !view->frame) return FAIL(error, "out of memory");
    return view->thread ||
           FAIL(error, "thread %s has not been started by tick %" PRIu64 "; 'threads' lists the others",
                session_name(debugger, debugger->thread).text, view->tick);
}

Location session_location(const Debugger *debugger) {
    return session_frame(debugger) ? session_frame(debugger)->location : (Location){0};
}

bool session_evaluate(const Debugger *debugger, const char *text, Value *value, Error *error) {
    View view = session_view(debugger, debugger->thread);
    return expression_evaluate(&view, &text, value, error) && expect_end(text, error);
}

static bool check_past_can_change(const Debugger *debugger, Error *error) {
    if (session_now(debugger) < debugger->history.frontier && debugger->host.writes_reports)
        return FAIL(error,
                    "the past cannot be changed with --timeline, --profile, --report or --tables, which have "
                    "seen what followed; 'goto end' leads to the present");
    return !replay_log_has_later_file_use(&debugger->history.log) ||
           FAIL(error, "the past cannot be changed here, because the program has used files by name since; "
                       "'goto end' leads to the present");
}

bool session_change(Debugger *debugger, const Change *changes, size_t count, Error *error) {
    for (size_t i = 0; i < count; i++)
        if (!change_check(session_network(debugger), changes[i], error)) return false;
    if (!check_past_can_change(debugger, error)) return false;
    uint64_t now = session_now(debugger), frontier = debugger->history.frontier;
    // Finding the start of a C program takes one tick more, which the user has not seen.
    if (now < frontier && !(debugger->starts_in_c && frontier == debugger->program_start + 1))
        SAY(debugger, "The ticks from %" PRIu64 " to %" PRIu64 " are forgotten, and will run anew.\n", now,
            frontier);
    for (size_t i = 0; i < count; i++) history_change(&debugger->history, changes[i]);
    session_reselect(debugger, session_selection(debugger));
    return true;
}

bool session_execute(Debugger *debugger, const char *text, bool must_assign, Value *value, Error *error) {
    Buffer changes = {0};
    View view = session_view(debugger, debugger->thread);
    view.changes = &changes;
    bool done = expression_evaluate(&view, &text, value, error) && expect_end(text, error);
    if (done && changes.failed) done = FAIL(error, "out of memory");
    if (done && must_assign && !changes.size)
        done = FAIL(error, "expected 'set WHAT = VALUE', as in 'set $sp[0] = 7'");
    if (done && changes.size)
        done = session_change(debugger, changes.data, BUFFER_COUNT(&changes, Change), error);
    buffer_free(&changes);
    return done;
}

bool session_number(const Debugger *debugger, const char *text, uint64_t least, uint64_t most,
                    uint64_t *number, Error *error) {
    Value value;
    if (!*text) return true;
    if (!session_evaluate(debugger, text, &value, error)) return false;
    if (value.number < 0 || (uint64_t)value.number < least || (uint64_t)value.number > most)
        return FAIL(error, "expected a number from %" PRIu64 " to %" PRIu64 ", not %" PRId64, least, most,
                    value.number);
    *number = (uint64_t)value.number;
    return true;
}
