#include "sim/debug/stop_report.h"

#include <inttypes.h>

#include "sim/debug/commands/commands.h"
#include "sim/machine/switch/switch.h"
#include "sim/observe/deadlock/deadlock.h"
#include "sim/observe/deadlock/wait_graph.h"

enum { STACK_WORDS_SHOWN = 6, LARGEST_DECIMAL = 99999 };

void report_word(Debugger *debugger, Word word) {
    if (word + LARGEST_DECIMAL <= 2 * LARGEST_DECIMAL)
        SAY(debugger, "%d", (int32_t)word);
    else
        SAY(debugger, "0x%x", word);
}

void report_token(Debugger *debugger, TokenKind kind, Word value) {
    if (kind == TOKEN_WORD)
        report_word(debugger, value);
    else
        SAY(debugger, kind == TOKEN_END ? "END" : "PAUSE");
}

bool thread_is_idle(const Processor *processor, const Thread *thread) {
    return thread->state == THREAD_RUNNING && thread->ip == IDLE_IP && thread_is_blocked(processor, thread);
}

void report_state(Debugger *debugger, const Processor *processor, const Thread *thread) {
    if (thread->state != THREAD_RUNNING) {
        SAY(debugger, "%s%s",
            thread->cause == CAUSE_STOP ? "" : "faulted: ", cause_text((Cause)thread->cause));
        if (thread->state == THREAD_STOPPED) SAY(debugger, ", with tokens yet to leave");
        return;
    }
    if (!thread_is_blocked(processor, thread) || thread_is_idle(processor, thread)) {
        SAY(debugger, thread_is_blocked(processor, thread) ? "idle" : "ready");
        return;
    }
    SAY(debugger, "blocked in %s", opcode_text(thread->blocked_opcode).text);
    uint32_t ports =
        thread->awaited[EVENT_OUTPUT] | thread->awaited[EVENT_END] | thread->awaited[EVENT_INPUT];
    if (ports) SAY(debugger, ports & (ports - 1) ? " on ports" : " on port");
    FOR_EACH_BIT (port, ports) SAY(debugger, " %u", port);
    if (processor->timed >> thread->index & 1) SAY(debugger, " until tick %" PRIu64, thread->deadline);
}

void report_source(Debugger *debugger, const Location *location) {
    SourceText source;
    Error error;
    const Place *place = &location->place;
    if (place->line &&
        sources_line(&debugger->sources, location->program, place->file, place->line, &source, &error) &&
        source.text)
        SAY(debugger, "%u\t%.*s\n", place->line, source.length, source.text);
}

static void report_instruction(Debugger *debugger, const View *view) {
    const Thread *thread = view->thread;
    const Unit *unit = processor_unit_of(view->processor, thread);
    uint32_t depth = thread->ld1 - thread->sp, shown = (uint32_t)earlier(depth, STACK_WORDS_SHOWN);
    SAY(debugger, "=> %-8s [%s",
        thread_can_fetch(thread) ? opcode_text(unit_opcode(unit, thread->ip)).text : "-",
        depth > shown ? "... " : "");
    while (shown--) {
        report_word(debugger, unit_load(unit, thread->sp + shown));
        if (shown) SAY(debugger, " ");
    }
    SAY(debugger, "]\n");
}

void report_position(Debugger *debugger, bool instruction) {
    View view = session_view(debugger, debugger->thread);
    SAY(debugger, "Tick %" PRIu64 ", thread %s ", view.tick, session_name(debugger, debugger->thread).text);
    if (!view.thread) {
        SAY(debugger, debugger->thread.index % SLOTS ? "has not been started\n" : "waits in the ROM\n");
        return;
    }
    SAY(debugger, "at ");
    symbolizer_append_site(&debugger->text, view.symbolizer,
                           site_in_thread(view.processor, view.thread, view.thread->ip));
    if (view.thread->state != THREAD_RUNNING || thread_is_blocked(view.processor, view.thread)) {
        SAY(debugger, ", ");
        report_state(debugger, view.processor, view.thread);
    }
    SAY(debugger, "\n");
    Location location = session_location(debugger);
    report_source(debugger, &location);
    if (instruction || !location.place.line || place_is_assembly(&location.place))
        report_instruction(debugger, &view);
}

// Reasons

static void report_message(Debugger *debugger, const StopReason *stop) {
    const Processor *processor = network_processor(session_network(debugger), stop->thread.processor);
    bool is_lost = stop->sender.sink == SINK_DISCARD;
    if (simulation_is_network(debugger->simulation)) SAY(debugger, "on processor %u, ", processor->index);
    SAY(debugger, "a %smessage from %s for %s, beginning with ", is_lost ? "discarded " : "",
        name_sender(stop->from).text,
        is_lost ? name_destination(stop->sender.destination).text : name_sink(stop->sender.sink).text);
    report_token(debugger, stop->sender.token, stop->sender.value);
    const Sink *sink = switch_find_sink(processor, stop->sender.sink);
    if (sink && switch_sender(processor, stop->from)->sink == stop->sender.sink && sink->holder != stop->from)
        SAY(debugger, "\nIt must wait: %s holds that port.", name_sender(sink->holder).text);
}

static void report_point(Debugger *debugger, const StopReason *stop, Breakpoint *point) {
    SAY(debugger, "%s %u: ", point_title(point), point->number);
    if (point->kind == POINT_BREAK) {
        SAY(debugger, "thread %s has reached %s", session_name(debugger, stop->thread).text,
            buffer_text(&point->description));
    } else if (point->kind == POINT_WATCH) {
        SAY(debugger, "thread %s %s %s from ", session_name(debugger, stop->thread).text,
            debugger->breakpoints.reasons.backwards ? "will change" : "has changed",
            buffer_text(&point->description));
        report_word(debugger, stop->before);
        SAY(debugger, " to ");
        report_word(debugger, stop->after);
    } else {
        report_message(debugger, stop);
    }
    SAY(debugger, "\n");
    View view = session_view(debugger, stop->thread);
    const char *condition = buffer_text(&point->condition);
    Value value;
    Error error;
    if (*condition && !expression_evaluate(&view, &condition, &value, &error))
        SAY(debugger, "Its condition cannot be evaluated: %s\n", error.message);
}

static void report_reason(Debugger *debugger, const StopReason *stop) {
    PartName thread = session_name(debugger, stop->thread);
    View view = session_view(debugger, stop->thread);
    switch (stop->kind) {
    case STOP_POINT:
        report_point(debugger, stop, breakpoints_find(&debugger->breakpoints, stop->point));
        break;
    case STOP_BREAK: SAY(debugger, "Thread %s has executed BREAK\n", thread.text); break;
    case STOP_THREAD_END: SAY(debugger, "Thread %s has stopped\n", thread.text); break;
    case STOP_FAULT:
        SAY(debugger, "Thread %s has faulted: ", thread.text);
        warnings_append_fault(&debugger->text, view.symbolizer, (Cause)view.thread->cause,
                              site_in_thread(view.processor, view.thread, view.thread->ip));
        SAY(debugger, "\n");
        break;
    case STOP_GOAL: break;
    }
}

// The selected thread stays if it has a reason of its own, unless a fault comes first.
static ThreadId thread_of_interest(const Debugger *debugger) {
    const StopReasons *reasons = &debugger->breakpoints.reasons;
    ThreadId thread = reasons->stops[0].thread;
    for (const StopReason *stop = reasons->stops; stop < reasons->stops + reasons->count; stop++) {
        if (stop->kind == STOP_FAULT) return stop->thread;
        if (thread_id_equals(stop->thread, debugger->thread)) thread = debugger->thread;
    }
    return thread;
}

static void count_hits(Breakpoints *breakpoints) {
    for (unsigned i = 0; i < breakpoints->reasons.count; i++) {
        Breakpoint *point = breakpoints_find(breakpoints, breakpoints->reasons.stops[i].point);
        if (point) point->hits++;
        if (point && point->temporary) breakpoints_delete(breakpoints, point);
    }
}

static bool is_at_work(View view) {
    return view.thread && view.thread->state == THREAD_RUNNING &&
           !thread_is_idle(view.processor, view.thread);
}

// The selected thread, unless it has ended or is yet to begin.
static ThreadId thread_at_work(const Debugger *debugger) {
    if (is_at_work(session_view(debugger, debugger->thread))) return debugger->thread;
    const Network *network = session_network(debugger);
    for (ThreadId id = {0}; id.processor < setup_processors(&network->setup); id.processor++)
        for (id.index = 0; id.index < THREADS && network_processor(network, id.processor); id.index++)
            if (is_at_work(session_view(debugger, id))) return id;
    return debugger->thread;
}

// One that the report's first cycle or root cause is about.
static ThreadId thread_in_deadlock(const Debugger *debugger) {
    WaitGraph graph = wait_graph_of(session_network(debugger), session_symbolizer(debugger));
    const Waiter *first =
        graph.components.size ? wait_graph_node(&graph, wait_graph_component(&graph, 0)->first) : NULL;
    ThreadId thread = first && waiter_is_thread(first) ? (ThreadId){first->part.processor, first->part.number}
                                                       : thread_at_work(debugger);
    wait_graph_free(&graph);
    return thread;
}

void report_end(Debugger *debugger) {
    int status = simulation_status(debugger->simulation);
    SAY(debugger, "The run has ended after %" PRIu64 " ticks%s, with status %d.\n", session_now(debugger),
        debugger->simulation->deadlocked                           ? " in a deadlock"
        : session_network(debugger)->run.state == NETWORK_AT_LIMIT ? " by --max-ticks"
                                                                   : "",
        status);
}

void report_stop(Debugger *debugger, bool instruction) {
    if (debugger->quitting) return;
    debugger->host.make_way(debugger->host.context, debugger->interrupted);
    const StopReasons *reasons = &debugger->breakpoints.reasons;
    bool ended = network_has_ended(session_network(debugger));
    for (unsigned i = 0; i < reasons->count; i++) report_reason(debugger, &reasons->stops[i]);
    if (reasons->others) SAY(debugger, "... and %u more in this tick\n", reasons->others);
    count_hits(&debugger->breakpoints);
    if (debugger->interrupted) SAY(debugger, "Interrupted\n");
    if (ended) report_end(debugger);
    bool deadlocked = ended && debugger->simulation->deadlocked;
    if (deadlocked)
        deadlock_append_report(&debugger->text, session_network(debugger), session_symbolizer(debugger));
    bool is_aimless = debugger->interrupted || reasons->backwards;
    session_select(debugger,
                   reasons->count ? thread_of_interest(debugger)
                   : deadlocked   ? thread_in_deadlock(debugger)
                   : is_aimless   ? thread_at_work(debugger)
                                  : debugger->thread,
                   0);
    if (ended && !deadlocked && !reasons->count && session_network(debugger)->run.state != NETWORK_AT_LIMIT)
        return;
    report_position(debugger, instruction);
    show_displays(debugger);
}
