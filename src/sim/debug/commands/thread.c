// Choosing and showing threads and their frames.
#include <inttypes.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/ranks.h"
#include "sim/debug/text/stop_report.h"
#include "sim/debug/text/value_text.h"

enum { MOST_THREADS_LISTED = 256, USUAL_FRAMES = 100 };

static void list_thread(Debugger *debugger, ThreadId id, const Selection *selected) {
    SAY(debugger, "%c %s  ", thread_id_equals(id, selected->thread) ? '*' : ' ',
        session_name(debugger, id).text);
    session_select(debugger, id, thread_id_equals(id, selected->thread) ? selected->focus : (Focus){0});
    report_place(debugger);
    SAY(debugger, ", ");
    View view = session_view(debugger, id);
    report_state(debugger, view.processor, view.thread);
    SAY(debugger, "\n");
}

static bool list_threads(Debugger *debugger, const char *arguments, Error *error) {
    uint32_t end = setup_processors(&session_network(debugger)->setup);
    uint64_t first = 0, count = 0;
    if (!session_number(debugger, arguments, 0, end - 1, &first, error)) return false;
    if (*arguments) end = (uint32_t)first + 1;
    Selection selected = session_selection(debugger);
    for (ThreadId id = {(uint32_t)first, 0}; session_find_thread(debugger, &id, end); id.index++)
        if (count++ < MOST_THREADS_LISTED) list_thread(debugger, id, &selected);
    if (!count) SAY(debugger, "No thread runs, except for any that are idle in the ROM.\n");
    if (count > MOST_THREADS_LISTED)
        SAY(debugger, "... and %" PRIu64 " more; 'threads PROCESSOR' shows those of one processor\n",
            count - MOST_THREADS_LISTED);
    return true;
}

// Runs the command, with internals shown if its first word is `all`, and leaves the selection as it was.
static bool look(Debugger *debugger, CommandFunction *command, const char *arguments, Error *error) {
    Selection selected = session_selection(debugger);
    bool shows_internals = debugger->shows_internals;
    debugger->shows_internals |= take_word(&arguments, "all");
    bool done = command(debugger, arguments, error);
    debugger->shows_internals = shows_internals;
    session_reselect(debugger, selected);
    return done;
}

bool info_threads(Debugger *debugger, const char *arguments, Error *error) {
    return look(debugger, list_threads, arguments, error);
}

// A command that moves in time may select another thread, which then stays.
bool apply_to_threads(Debugger *debugger, ThreadFinder *find, const char *command, Error *error) {
    Selection selected = session_selection(debugger);
    uint64_t tick = session_now(debugger);
    if (!*command || debugger->applying)
        return FAIL(error, "expected a command, as in 'thread apply all backtrace'");
    bool done = true, repeats;
    for (ThreadId id = {0}; done && find(debugger, &id, UINT32_MAX) && session_attend(debugger); id.index++) {
        session_select(debugger, id, (Focus){0});
        if (find == session_find_thread)
            SAY(debugger, "Thread %s:\n", session_name(debugger, id).text);
        else
            SAY(debugger, "Rank %u:\n", id.processor);
        debugger->applying = true;
        done = commands_execute(debugger, command, &repeats, error);
        debugger->applying = false;
        session_flush(debugger);
        if (session_now(debugger) != tick) return done;
    }
    session_reselect(debugger, selected);
    return done;
}

void select_thread(Debugger *debugger, ThreadId id) {
    session_select(debugger, id, thread_id_equals(id, debugger->thread) ? debugger->focus : (Focus){0});
    report_position(debugger, false);
}

bool command_thread(Debugger *debugger, const char *arguments, Error *error) {
    if (take_word(&arguments, "apply"))
        return take_word(&arguments, "all")
                   ? apply_to_threads(debugger, session_find_thread, arguments, error)
                   : FAIL(error, "expected 'thread apply all COMMAND'");
    ThreadId id = debugger->thread;
    if (*arguments &&
        !(thread_id_parse(session_network(debugger), &arguments, &id, error) && expect_end(arguments, error)))
        return false;
    select_thread(debugger, id);
    return true;
}

// Frames

// The number of shown frames before this index.
static size_t frame_number(const Debugger *debugger, size_t index) {
    size_t number = 0;
    for (size_t i = session_shown_frame(debugger, 0); i < index; i = session_shown_frame(debugger, i + 1))
        number++;
    return number;
}

static size_t outermost_number(const Debugger *debugger) {
    return later(frame_number(debugger, BUFFER_COUNT(&debugger->frames, Frame)), 1) - 1;
}

static void show_arguments(Debugger *debugger, const View *view) {
    Buffer arguments = {0};
    variables_list(view, VARIABLES_ARGUMENTS, &arguments);
    const NamedValue *argument = arguments.data;
    for (size_t i = 0; i < BUFFER_COUNT(&arguments, NamedValue); i++, argument++) {
        SAY(debugger, "%s%s=", i ? ", " : "", argument->name);
        value_append_or_explain(&debugger->text, view, argument->value, 0, STYLE_ARGUMENT);
    }
    buffer_free(&arguments);
}

static void list_frame(Debugger *debugger, const View *view, size_t number) {
    const Place *place = &view->frame->location.place;
    SAY(debugger, "#%-2zu ", number);
    if (frame_has_variables(view->frame)) {
        SAY(debugger, "%s (", place->function);
        show_arguments(debugger, view);
        SAY(debugger, ")");
        if (place->line) SAY(debugger, " at %s:%u", place->file, place->line);
        if (view->frame->inlined) SAY(debugger, " [inlined]");
    } else {
        frame_append_site(&debugger->text, view->frame);
    }
    SAY(debugger, "\n");
}

static bool list_frames(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    uint64_t most = USUAL_FRAMES, count = outermost_number(debugger) + 1;
    bool is_full = take_word(&arguments, "full");
    if (!session_need_thread(debugger, &view, error) ||
        !session_number(debugger, arguments, 1, UINT32_MAX, &most, error))
        return false;
    for (size_t number = 0, index = 0; number < earlier(count, most); number++, index++) {
        index = session_shown_frame(debugger, index);
        view.frame = stack_frame(&debugger->frames, index);
        list_frame(debugger, &view, number);
        if (is_full) show_variables(debugger, &view, VARIABLES_LOCALS, "        ");
    }
    if (count > most)
        SAY(debugger, "... and %" PRIu64 " more; 'backtrace %" PRIu64 "' shows all\n", count - most, count);
    return true;
}

bool command_backtrace(Debugger *debugger, const char *arguments, Error *error) {
    return look(debugger, list_frames, arguments, error);
}

static bool select_frame(Debugger *debugger, uint64_t number, Error *error) {
    View view;
    if (!session_need_thread(debugger, &view, error)) return false;
    size_t index = session_shown_frame(debugger, 0);
    for (uint64_t i = 0; i < number; i++) index = session_shown_frame(debugger, index + 1);
    session_select_frame(debugger, index);
    view.frame = session_frame(debugger);
    list_frame(debugger, &view, number);
    report_source(debugger, &view.frame->location);
    return true;
}

bool command_frame(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t number = frame_number(debugger, debugger->frame);
    return session_number(debugger, arguments, 0, outermost_number(debugger), &number, error) &&
           select_frame(debugger, number, error);
}

bool command_up(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t count = 1, number = frame_number(debugger, debugger->frame), last = outermost_number(debugger);
    if (number == last) return FAIL(error, "this is the outermost frame");
    return session_number(debugger, arguments, 1, UINT32_MAX, &count, error) &&
           select_frame(debugger, earlier(number + count, last), error);
}

bool command_down(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t count = 1, number = frame_number(debugger, debugger->frame);
    if (number == 0) return FAIL(error, "this is the innermost frame");
    return session_number(debugger, arguments, 1, UINT32_MAX, &count, error) &&
           select_frame(debugger, number - earlier(count, number), error);
}
