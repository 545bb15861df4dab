// Choosing and showing threads and their frames.
#include <inttypes.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/stop_report.h"

enum { MOST_THREADS_LISTED = 256, USUAL_FRAMES = 100 };

// A thread that has ended is shown while it keeps its slot, or if it faulted.
static bool is_worth_listing(View view) {
    if (!view.thread || thread_is_idle(view.processor, view.thread)) return false;
    return view.thread->state != THREAD_FREE || view.thread->cause != CAUSE_STOP;
}

// Finds the first such thread from `*id` on, before the processor `end`.
static bool find_thread(const Debugger *debugger, ThreadId *id, uint32_t end) {
    for (; id->processor < end; id->processor++, id->index = 0)
        for (; id->index < THREADS && network_processor(session_network(debugger), id->processor);
             id->index++)
            if (is_worth_listing(session_view(debugger, *id))) return true;
    return false;
}

static void list_thread(Debugger *debugger, ThreadId id) {
    View view = session_view(debugger, id);
    SAY(debugger, "%c %s  ", thread_id_equals(id, debugger->thread) ? '*' : ' ',
        session_name(debugger, id).text);
    symbolizer_append_site(&debugger->text, view.symbolizer,
                           site_in_thread(view.processor, view.thread, view.thread->ip));
    SAY(debugger, ", ");
    report_state(debugger, view.processor, view.thread);
    SAY(debugger, "\n");
}

bool info_threads(Debugger *debugger, const char *arguments, Error *error) {
    uint32_t end = setup_processors(&session_network(debugger)->setup);
    uint64_t first = 0, count = 0;
    if (!session_number(debugger, arguments, 0, end - 1, &first, error)) return false;
    if (*arguments) end = (uint32_t)first + 1;
    for (ThreadId id = {(uint32_t)first, 0}; find_thread(debugger, &id, end); id.index++)
        if (count++ < MOST_THREADS_LISTED) list_thread(debugger, id);
    if (!count) SAY(debugger, "No thread runs, except for any that are idle in the ROM.\n");
    if (count > MOST_THREADS_LISTED)
        SAY(debugger, "... and %" PRIu64 " more; 'threads PROCESSOR' shows those of one processor\n",
            count - MOST_THREADS_LISTED);
    return true;
}

// A command that moves in time may select another thread, which then stays.
static bool apply_to_all(Debugger *debugger, const char *command, Error *error) {
    ThreadId selected = debugger->thread;
    uint32_t frame = debugger->frame, end = setup_processors(&session_network(debugger)->setup);
    uint64_t tick = session_now(debugger);
    if (!*command || debugger->applying)
        return FAIL(error, "expected a command, as in 'thread apply all backtrace'");
    bool done = true, repeats;
    for (ThreadId id = {0}; done && find_thread(debugger, &id, end) && session_attend(debugger); id.index++) {
        session_select(debugger, id, 0);
        SAY(debugger, "Thread %s:\n", session_name(debugger, id).text);
        debugger->applying = true;
        done = commands_execute(debugger, command, &repeats, error);
        debugger->applying = false;
        session_flush(debugger);
        if (session_now(debugger) != tick) return done;
    }
    session_select(debugger, selected, frame);
    return done;
}

bool command_thread(Debugger *debugger, const char *arguments, Error *error) {
    if (take_word(&arguments, "apply"))
        return take_word(&arguments, "all") ? apply_to_all(debugger, arguments, error)
                                            : FAIL(error, "expected 'thread apply all COMMAND'");
    ThreadId id = debugger->thread;
    if (*arguments &&
        !(thread_id_parse(session_network(debugger), &arguments, &id, error) && expect_end(arguments, error)))
        return false;
    session_select(debugger, id, 0);
    report_position(debugger, false);
    return true;
}

// Frames

static uint32_t outermost_frame(const Debugger *debugger) {
    return calls_of(&debugger->breakpoints.calls, debugger->thread).count;
}

static void list_frame(Debugger *debugger, const View *view, uint32_t frame) {
    SAY(debugger, "#%-2u ", frame);
    symbolizer_append_site(&debugger->text, view->symbolizer,
                           site_in_thread(view->processor, view->thread, session_frame_ip(debugger, frame)));
    SAY(debugger, "\n");
}

bool command_backtrace(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    uint64_t most = USUAL_FRAMES, count = outermost_frame(debugger) + 1;
    take_word(&arguments, "full");
    if (!session_need_thread(debugger, &view, error) ||
        !session_number(debugger, arguments, 1, UINT32_MAX, &most, error))
        return false;
    for (uint32_t frame = 0; frame < earlier(count, most); frame++) list_frame(debugger, &view, frame);
    if (count > most)
        SAY(debugger, "... and %" PRIu64 " more; 'backtrace %" PRIu64 "' shows all\n", count - most, count);
    return true;
}

static bool select_frame(Debugger *debugger, uint64_t frame, Error *error) {
    View view;
    if (!session_need_thread(debugger, &view, error)) return false;
    session_select(debugger, debugger->thread, (uint32_t)frame);
    list_frame(debugger, &view, debugger->frame);
    Location location = session_location(debugger);
    report_source(debugger, &location);
    return true;
}

bool command_frame(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t frame = debugger->frame;
    return session_number(debugger, arguments, 0, outermost_frame(debugger), &frame, error) &&
           select_frame(debugger, frame, error);
}

bool command_up(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t count = 1;
    if (debugger->frame == outermost_frame(debugger)) return FAIL(error, "this is the outermost frame");
    return session_number(debugger, arguments, 1, UINT32_MAX, &count, error) &&
           select_frame(debugger, earlier(debugger->frame + count, outermost_frame(debugger)), error);
}

bool command_down(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t count = 1;
    if (debugger->frame == 0) return FAIL(error, "this is the innermost frame");
    return session_number(debugger, arguments, 1, UINT32_MAX, &count, error) &&
           select_frame(debugger, debugger->frame - earlier(count, debugger->frame), error);
}
