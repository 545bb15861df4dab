#include "sim/debug/session.h"

#include <inttypes.h>

#include "sim/debug/command_words.h"

void session_flush(Debugger *debugger) {
    message_sink_flush(&debugger->simulation->host_io.message_sink, &debugger->text);
}

bool session_attend(Debugger *debugger) {
    Attention attention = debugger->host.attend(debugger->host.context, debugger->running);
    debugger->interrupted |= attention == ATTENTION_INTERRUPT;
    debugger->quitting |= attention == ATTENTION_QUIT || debugger->simulation->failed ||
                          session_network(debugger)->run.state == NETWORK_OUT_OF_MEMORY;
    return !debugger->interrupted && !debugger->quitting;
}

void session_select(Debugger *debugger, ThreadId thread, uint32_t frame) {
    debugger->thread = thread;
    debugger->frame = frame;
    debugger->listed.file = NULL;
}

View session_view(const Debugger *debugger, ThreadId thread) {
    const Network *network = session_network(debugger);
    return (View){session_symbolizer(debugger), network_processor(network, thread.processor),
                  thread_id_find(network, thread), .tick = session_now(debugger)};
}

bool session_need_thread(const Debugger *debugger, View *view, Error *error) {
    *view = session_view(debugger, debugger->thread);
    return view->thread ||
           FAIL(error, "thread %s has not been started by tick %" PRIu64 "; 'threads' lists the others",
                session_name(debugger, debugger->thread).text, view->tick);
}

uint32_t session_frame_ip(const Debugger *debugger, uint32_t frame) {
    CallStack stack = calls_of(&debugger->breakpoints.calls, debugger->thread);
    return frame ? stack.calls[stack.count - frame].ip : session_view(debugger, debugger->thread).thread->ip;
}

Location session_location(const Debugger *debugger) {
    View view = session_view(debugger, debugger->thread);
    if (!view.thread) return (Location){0};
    return locate_in_thread(view.symbolizer, view.processor, view.thread,
                            session_frame_ip(debugger, debugger->frame));
}

bool session_evaluate(const Debugger *debugger, const char *text, Value *value, Error *error) {
    View view = session_view(debugger, debugger->thread);
    return expression_evaluate(&view, &text, value, error) && expect_end(text, error);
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
