#include "sim/debug/text/stop_report.h"

#include <inttypes.h>

#include "sim/debug/ranks.h"
#include "sim/machine/switch/switch.h"
#include "sim/observe/deadlock/deadlock.h"

enum { STACK_WORDS_SHOWN = 6 };

void report_token(Debugger *debugger, TokenKind kind, Word value) {
    if (kind == TOKEN_WORD)
        word_append(&debugger->text, value);
    else
        SAY(debugger, kind == TOKEN_END ? "END" : "PAUSE");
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
        word_append(&debugger->text, unit_load(unit, thread->sp + shown));
        if (shown) SAY(debugger, " ");
    }
    SAY(debugger, "]\n");
}

// Its labels mean nothing to a program's author.
static bool is_out_of_sight(const Debugger *debugger) {
    return session_frame(debugger)->owner == OWNER_INTERNAL && !debugger->shows_internals &&
           !debugger->steps_by_instruction &&
           stack_first_user_frame(&debugger->frames) == BUFFER_COUNT(&debugger->frames, Frame);
}

void report_place(Debugger *debugger) {
    View view = session_view(debugger, debugger->thread);
    if (!view.frame) return;
    if (thread_is_rank(&view) && mpi_rank_has_finished(view.processor) && !debugger->shows_internals &&
        !debugger->steps_by_instruction)
        SAY(debugger, "the end of main (ip 0x%04x)", view.frame->ip);
    else if (is_out_of_sight(debugger))
        SAY(debugger, "start-up or library code (ip 0x%04x)", view.frame->ip);
    else
        frame_append_site(&debugger->text, view.frame);
    size_t callee = session_shown_frame(debugger, 0);
    if (callee == debugger->frame) return;
    SAY(debugger, ", in ");
    if (!thread_is_rank(&view) || !mpi_rank_append_call(&debugger->text, view.processor))
        SAY(debugger, "%s", stack_frame(&debugger->frames, callee)->location.place.function);
}

void report_position(Debugger *debugger, bool instruction) {
    View view = session_view(debugger, debugger->thread);
    SAY(debugger, "Tick %" PRIu64 ", ", view.tick);
    if (thread_is_rank(&view)) SAY(debugger, "rank %u, ", debugger->thread.processor);
    SAY(debugger, "thread %s ", session_name(debugger, debugger->thread).text);
    if (!view.frame) {
        SAY(debugger, debugger->thread.index % SLOTS ? "has not been started\n" : "waits in the ROM\n");
        return;
    }
    SAY(debugger, "at ");
    report_place(debugger);
    if (view.thread->state != THREAD_RUNNING || thread_is_blocked(view.processor, view.thread)) {
        SAY(debugger, ", ");
        report_state(debugger, view.processor, view.thread);
    }
    SAY(debugger, "\n");
    const Location *location = &view.frame->location;
    report_source(debugger, location);
    bool is_machine_code = !location->place.line || place_is_assembly(&location->place);
    if (instruction || (is_machine_code && view.frame->ip == view.thread->ip && !is_out_of_sight(debugger)))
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

// A rank's number is its processor's index.
static void report_thread(Debugger *debugger, ThreadId thread) {
    View view = session_view(debugger, thread);
    SAY(debugger, "%s", session_name(debugger, thread).text);
    if (thread_is_rank(&view)) SAY(debugger, " (rank %u)", thread.processor);
}

// Of a breakpoint's several sites, the one that the thread is at.
static void report_site(Debugger *debugger, const StopReason *stop, Breakpoint *point) {
    View view = session_view(debugger, stop->thread);
    SAY(debugger, " has reached ");
    if (BUFFER_COUNT(&point->sites, Site) == 1) {
        SAY(debugger, "%s", buffer_text(&point->description));
        return;
    }
    Frame frame = frame_outside(stack_innermost(&view), stop->unentered);
    frame_append_label(&debugger->text, &frame);
    if (frame.location.place.line)
        SAY(debugger, " (%s:%u)", frame.location.place.file, frame.location.place.line);
}

static void report_condition(Debugger *debugger, const StopReason *stop, const Breakpoint *point) {
    View view = session_view(debugger, stop->thread);
    view.frame = NULL;
    Error error;
    if (!point_test(point, view, &(Site){.unentered = view.thread ? stop->unentered : 0}, &(bool){0}, &error))
        SAY(debugger, "Its condition cannot be evaluated: %s\n", error.message);
}

static void report_point(Debugger *debugger, const StopReason *stop, Breakpoint *point) {
    const StopFinder *finder = &debugger->finder;
    SAY(debugger, "%s %u: ", point_title(point), point->number);
    if (point->kind >= POINT_MESSAGE) {
        report_message(debugger, stop);
        return;
    }
    SAY(debugger, "thread ");
    report_thread(debugger, stop->thread);
    if (stop->kind == STOP_WATCH_ENDED)
        SAY(debugger, " %s the function that %s belongs to; the watchpoint is deleted",
            finder->reasons.backwards ? "has yet to call" : "has left", buffer_text(&point->description));
    else if (point->kind == POINT_WATCH)
        SAY(debugger, " %s %s from %s to %s", finder->reasons.backwards ? "will change" : "has changed",
            buffer_text(&point->description), finder_text(finder, stop->before),
            finder_text(finder, stop->after));
    else
        report_site(debugger, stop, point);
}

static void report_reason(Debugger *debugger, const StopReason *stop) {
    PartName thread = session_name(debugger, stop->thread);
    View view = session_view(debugger, stop->thread);
    Breakpoint *point = points_find(&debugger->finder.points, stop->point);
    switch (stop->kind) {
    case STOP_POINT:
    case STOP_WATCH_ENDED:
        report_point(debugger, stop, point);
        SAY(debugger, "\n");
        if (stop->kind == STOP_POINT) report_condition(debugger, stop, point);
        break;
    case STOP_FIRST_INSTRUCTION:
        SAY(debugger, "Thread %s is at its first instruction.\n", thread.text);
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

void report_end(Debugger *debugger) {
    int status = simulation_status(debugger->simulation);
    SAY(debugger, "The run has ended after %" PRIu64 " ticks%s, with status %d.\n", session_now(debugger),
        debugger->simulation->deadlocked                           ? " in a deadlock"
        : session_network(debugger)->run.state == NETWORK_AT_LIMIT ? " by --max-ticks"
                                                                   : "",
        status);
}

void report_reasons(Debugger *debugger) {
    const StopReasons *reasons = &debugger->finder.reasons;
    if (reasons->backwards && !reasons->count && !debugger->interrupted)
        SAY(debugger, "No more history: this is the start of the %s.\n",
            session_now(debugger) == debugger->program_start ? "program" : "record");
    for (unsigned i = 0; i < reasons->count; i++) report_reason(debugger, &reasons->stops[i]);
    if (reasons->others) SAY(debugger, "... and %u more in this tick\n", reasons->others);
    if (debugger->interrupted) SAY(debugger, "Interrupted\n");
    if (network_has_ended(session_network(debugger))) report_end(debugger);
    if (session_is_deadlocked(debugger))
        deadlock_append_report(&debugger->text, session_network(debugger), session_symbolizer(debugger));
}
