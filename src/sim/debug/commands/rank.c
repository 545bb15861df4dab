// The ranks of an MPI program.
#include <inttypes.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/ranks.h"
#include "sim/debug/text/stop_report.h"
#include "sim/debug/text/value_text.h"
#include "support/intern.h"

enum { MOST_GROUPS = 256, MOST_RUNS = 16, RANKS_BETWEEN_ATTENDING = 256 };

static bool need_ranks(const Debugger *debugger, uint32_t *count, Error *error) {
    *count = ranks_count(session_network(debugger), session_symbolizer(debugger));
    return *count || FAIL(error, "this is no MPI program; 'threads' lists its threads");
}

static bool find_rank(const Debugger *debugger, ThreadId *id, uint32_t end) {
    *id = rank_thread(id->processor + (id->index > MPI_RANK_THREAD));
    return id->processor < earlier(end, ranks_count(session_network(debugger), session_symbolizer(debugger)));
}

bool command_rank(Debugger *debugger, const char *arguments, Error *error) {
    uint32_t count;
    if (!need_ranks(debugger, &count, error)) return false;
    bool applies = take_word(&arguments, "apply");
    if (take_word(&arguments, "all")) return apply_to_threads(debugger, find_rank, arguments, error);
    if (applies) return FAIL(error, "expected 'rank apply all COMMAND'");
    uint64_t rank = earlier(debugger->thread.processor, count - 1);
    if (!session_number(debugger, arguments, 0, count - 1, &rank, error)) return false;
    select_thread(debugger, rank_thread((uint32_t)rank));
    return true;
}

// Groups of ranks that have the same thing to say

typedef struct RankGroups {
    InternTable texts;
    Buffer members; // for each rank, the uint32_t number of its text
} RankGroups;

// As in "ranks 0-3, 8".
static void show_members(Debugger *debugger, const RankGroups *groups, uint32_t group) {
    const uint32_t *members = groups->members.data;
    size_t count = BUFFER_COUNT(&groups->members, uint32_t), size = 0, runs = 0;
    for (size_t rank = 0; rank < count; rank++) size += members[rank] == group;
    SAY(debugger, size > 1 ? "ranks" : "rank");
    for (size_t first = 0, end = 0; first < count && runs <= MOST_RUNS; first = end + 1) {
        for (end = first; end < count && members[end] == group;) end++;
        if (end == first || runs++ == MOST_RUNS) continue;
        SAY(debugger, "%s %zu", runs > 1 ? "," : "", first);
        if (end - first > 1) SAY(debugger, "-%zu", end - 1);
    }
    if (runs > MOST_RUNS) SAY(debugger, ", ... (%zu in all)", size);
}

static void show_groups(Debugger *debugger, const RankGroups *groups) {
    uint32_t count = intern_count(&groups->texts), selected = debugger->thread.processor;
    for (uint32_t group = 0; group < earlier(count, MOST_GROUPS); group++) {
        bool has_selected = selected < BUFFER_COUNT(&groups->members, uint32_t) &&
                            ((const uint32_t *)groups->members.data)[selected] == group;
        SAY(debugger, has_selected ? "* " : "  ");
        show_members(debugger, groups, group);
        SAY(debugger, ": %s\n", intern_text(&groups->texts, group));
    }
    if (count > MOST_GROUPS)
        SAY(debugger, "... and %u more groups; 'rank apply all COMMAND' shows each rank\n",
            count - MOST_GROUPS);
}

typedef struct Question {
    const char *expression; // NULL asks where a rank stands
    char format;
    uint32_t routine; // of the selected frame
    bool is_answered;
    Error error;
} Question;

// The library function, if any, and the user's line.
static void append_standing(Buffer *text, const View *view, const Buffer *frames) {
    size_t own = stack_first_user_frame(frames), count = BUFFER_COUNT(frames, Frame);
    if (view->thread->state != THREAD_RUNNING && view->thread->cause != CAUSE_STOP)
        buffer_printf(text, "faulted (%s) ", cause_text((Cause)view->thread->cause));
    if (mpi_rank_has_finished(view->processor) || own == count) {
        buffer_printf(text,
                      mpi_rank_has_finished(view->processor) ? "finished" : "in start-up or library code");
        return;
    }
    for (size_t i = 0; i < own; i++)
        if (stack_shows(frames, i))
            buffer_printf(text, "in %s, called ", stack_frame(frames, i)->location.place.function);
    const Place *place = &stack_frame(frames, own)->location.place;
    buffer_printf(text, "in %s", place->function ? place->function : "unknown code");
    if (place->line) buffer_printf(text, " at %s:%u", place->file, place->line);
}

static bool answer_in(Buffer *text, View view, const Frame *frame, Question *question) {
    const char *rest = question->expression;
    Value value;
    view.frame = frame;
    text->size = 0;
    return expression_evaluate(&view, &rest, &value, &question->error) &&
           expect_end(rest, &question->error) &&
           value_append(text, &view, value, question->format, STYLE_PRINT, &question->error);
}

// In the rank's innermost frame of the selected function; failing that, in the first of the user's that will
// do.
static void append_value(Buffer *text, const View *view, const Buffer *frames, Question *question) {
    size_t count = BUFFER_COUNT(frames, Frame), first = 0;
    while (first < count &&
           (question->routine == NO_SCOPE || stack_frame(frames, first)->routine != question->routine))
        first++;
    bool done = first < count && answer_in(text, *view, stack_frame(frames, first), question);
    for (size_t i = 0; !done && first == count && i < count; i++)
        if (stack_frame(frames, i)->owner == OWNER_USER || i + 1 == count)
            done = answer_in(text, *view, stack_frame(frames, i), question);
    question->is_answered |= done;
    if (done) return;
    text->size = 0;
    buffer_printf(text, "<error: %s>", question->error.message);
}

static bool ask_ranks(Debugger *debugger, uint32_t count, Question *question, RankGroups *groups) {
    Buffer frames = {0}, text = {0};
    bool done = true;
    for (uint32_t rank = 0; done && rank < count; rank++) {
        if (rank % RANKS_BETWEEN_ATTENDING == 0 && !session_attend(debugger)) break;
        View view = session_view(debugger, rank_thread(rank));
        frames.size = text.size = 0;
        if (view.thread) stack_unwind(&view, &frames);
        if (!frames.size)
            buffer_printf(&text, "not started");
        else if (question->expression)
            append_value(&text, &view, &frames, question);
        else
            append_standing(&text, &view, &frames);
        uint32_t group = intern_add(&groups->texts, buffer_text(&text), text.size);
        done = group != NO_NAME && buffer_append(&groups->members, &group, sizeof group);
    }
    buffer_free(&frames);
    buffer_free(&text);
    return done;
}

// [print [/FORMAT]] [EXPRESSION]; the word print may be left out.
static bool parse_question(const Debugger *debugger, const char *text, Question *question, Error *error) {
    size_t length = strcspn(text, BLANKS "/");
    bool says_print = (length == strlen("print") || length == 1) && strncasecmp(text, "print", length) == 0;
    if (says_print && (length > 1 || text[length] == '/' || name_length(skip_blanks(text + length))))
        text = skip_blanks(text + length);
    if (!parse_format(&text, VALUE_FORMATS, NULL, &question->format, error)) return false;
    question->expression = *text ? text : NULL;
    question->routine = session_frame(debugger) ? session_frame(debugger)->routine : NO_SCOPE;
    return *text || !says_print || FAIL(error, "expected an expression, as in 'ranks print count'");
}

bool info_ranks(Debugger *debugger, const char *arguments, Error *error) {
    uint32_t count;
    Question question = {.error = {"no rank has been started"}};
    if (!need_ranks(debugger, &count, error) || !parse_question(debugger, arguments, &question, error))
        return false;
    RankGroups groups = {0};
    bool done = ask_ranks(debugger, count, &question, &groups) || FAIL(error, "out of memory");
    if (done && question.expression && !question.is_answered)
        done = FAIL(error, "%s", question.error.message);
    if (done) show_groups(debugger, &groups);
    intern_free(&groups.texts);
    buffer_free(&groups.members);
    return done;
}
