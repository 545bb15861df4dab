#include "sim/debug/run/moves.h"

#include "isa/debug_info.h"
#include "sim/debug/run/run_control.h"
#include "sim/observe/deadlock/wait_graph.h"

enum { TICKS_PER_LOADED_WORD = 13, OTHER_ROM_TICKS = 11 };

bool move_check_reversible(const Debugger *debugger, Error *error) {
    if (history_is_reversible(&debugger->history)) return true;
    return FAIL(error, debugger->simulation->host_io.outside
                           ? "a socket instance runs forwards only: its peers cannot go back"
                           : "cannot go back: there was no memory for a snapshot");
}

bool move_has_reached_goal(const Debugger *debugger) {
    const StopReasons *reasons = &debugger->finder.reasons;
    return reasons->count == 1 && reasons->stops[0].kind == STOP_GOAL;
}

// Choosing a thread

// The selected thread stays if it has a reason of its own, unless a fault comes first.
static const StopReason *reason_of_interest(const Debugger *debugger) {
    const StopReasons *reasons = &debugger->finder.reasons;
    const StopReason *chosen = reasons->stops;
    for (const StopReason *stop = reasons->stops; stop < reasons->stops + reasons->count; stop++) {
        if (stop->kind == STOP_FAULT) return stop;
        if (thread_id_equals(stop->thread, debugger->thread) &&
            !thread_id_equals(chosen->thread, debugger->thread))
            chosen = stop;
    }
    return chosen;
}

static bool is_at_work(const Debugger *debugger, ThreadId thread) {
    View view = session_view(debugger, thread);
    return session_lists_thread(debugger, thread) && view.thread->state == THREAD_RUNNING;
}

// The selected thread, unless it has ended or is yet to begin.
static ThreadId thread_at_work(const Debugger *debugger) {
    if (is_at_work(debugger, debugger->thread)) return debugger->thread;
    for (ThreadId id = {0}; session_find_thread(debugger, &id, UINT32_MAX); id.index++)
        if (is_at_work(debugger, id)) return id;
    return debugger->thread;
}

// One that the report's first cycle or root cause is about.
static ThreadId thread_in_deadlock(const Debugger *debugger) {
    WaitGraph graph = wait_graph_of(session_network(debugger), session_symbolizer(debugger));
    const Waiter *first =
        graph.components.size ? wait_graph_node(&graph, wait_graph_component(&graph, 0)->first) : NULL;
    ThreadId thread = first && waiter_is_thread(first) ? (ThreadId){first->part.processor, first->part.number}
                                                       : debugger->thread;
    bool is_fit = first && waiter_is_thread(first) && is_at_work(debugger, thread);
    wait_graph_free(&graph);
    return is_fit ? thread : thread_at_work(debugger);
}

// Where the user has asked to stop, that very place is shown, even inside the library.
static bool is_asked_for(const Debugger *debugger, const StopReason *stop) {
    if (stop->kind == STOP_POINT)
        return points_find(&debugger->finder.points, stop->point)->kind == POINT_BREAK;
    return stop->kind == STOP_GOAL && debugger->steps_by_instruction;
}

static void follow_stop(Debugger *debugger) {
    const StopReasons *reasons = &debugger->finder.reasons;
    if (reasons->count) {
        const StopReason *stop = reason_of_interest(debugger);
        session_select(debugger, stop->thread, (Focus){stop->unentered, is_asked_for(debugger, stop)});
        return;
    }
    ThreadId thread = debugger->thread;
    if (session_is_deadlocked(debugger))
        thread = thread_in_deadlock(debugger);
    else if (debugger->interrupted || reasons->backwards)
        thread = thread_at_work(debugger);
    session_select(debugger, thread, (Focus){0});
}

void move_retire_points(Debugger *debugger) {
    StopFinder *finder = &debugger->finder;
    for (const StopReason *stop = finder->reasons.stops; stop < finder->reasons.stops + finder->reasons.count;
         stop++) {
        Breakpoint *point = points_find(&finder->points, stop->point);
        if (!point) continue;
        point->hits++;
        if (point->temporary || stop->kind == STOP_WATCH_ENDED) points_delete(&finder->points, point);
    }
}

// Beginning

static void add_user_functions(const Assembly *program, Buffer *sites) {
    for (uint32_t i = 0; i < debug_count(program->symbols, TABLE_SCOPES); i++) {
        const DebugScope *scope = debug_scope(program->symbols, i);
        if (scope->kind != SCOPE_FUNCTION || scope->body == NO_INDEX || scope->in_library) continue;
        Site site = {program, symbols_place(program->symbols, scope->body).function_address, 0};
        buffer_append(sites, &site, sizeof site);
    }
}

// C's variables exist only once its start-up code has run. The stop is one tick before the first function, so
// that a breakpoint there is still to come.
static void pass_start_up(Debugger *debugger, const Assembly *program) {
    Points *points = &debugger->finder.points;
    Breakpoint entries = {.kind = POINT_BREAK};
    add_user_functions(program, &entries.sites);
    if (!entries.sites.size || !points_add(points, &entries, &(Error){0})) return;
    run_forwards(debugger, (StepGoal){0});
    const StopReasons *reasons = &debugger->finder.reasons;
    bool is_reached = reasons->count && reasons->stops[0].kind == STOP_POINT;
    ThreadId thread = reasons->stops[0].thread;
    points_free(points);
    *points = (Points){0};
    if (is_reached) debugger->thread = thread;
    if (is_reached) debugger->program_start = session_now(debugger) - 1;
    debugger->starts_in_c = is_reached;
    run_to(debugger, debugger->program_start);
}

void move_to_program(Debugger *debugger) {
    const NetworkSetup *setup = &session_network(debugger)->setup;
    bool is_reversible = history_is_reversible(&debugger->history);
    // Units share the image only if they load it at one go.
    if (setup->image && is_reversible)
        run_to(debugger, (uint64_t)TICKS_PER_LOADED_WORD * setup->image->count + OTHER_ROM_TICKS - 1);
    run_forwards(debugger, (StepGoal){.kind = GOAL_PROGRAM});
    follow_stop(debugger);
    if (!debugger->finder.reasons.count) return;
    debugger->program_start = session_now(debugger);
    const Assembly *program = session_location(debugger).program;
    if (program && is_reversible) pass_start_up(debugger, program);
    follow_stop(debugger);
}

void move_to_tick(Debugger *debugger, uint64_t tick) {
    run_to(debugger, tick);
    follow_stop(debugger);
}

bool move_to_beginning(Debugger *debugger, Error *error) {
    if (session_now(debugger) > debugger->program_start && !move_check_reversible(debugger, error))
        return false;
    move_to_tick(debugger, later(history_oldest(&debugger->history),
                                 debugger->starts_in_c ? debugger->program_start : 0));
    return true;
}

// Steps

// Where the user's code has yet to begin, a step looks for its first line, in whichever thread that runs.
static bool is_in_start_up(const Debugger *debugger) {
    size_t count = BUFFER_COUNT(&debugger->frames, Frame);
    return stack_first_user_frame(&debugger->frames) == count ||
           (count == 1 && !session_location(debugger).place.line);
}

// In a program without lines, a step is an instruction.
static bool plan(Debugger *debugger, Move move, StepGoal *goal, Error *error) {
    View view;
    *goal = (StepGoal){move.kind, move.direction, .thread = debugger->thread};
    if (move.kind == GOAL_NONE) return true;
    if (!session_need_thread(debugger, &view, error)) return false;
    bool runs = view.thread->state == THREAD_RUNNING, backwards = move.direction == LOOK_BACKWARDS;
    PartName name = session_name(debugger, debugger->thread);
    if (!runs && !backwards)
        return FAIL(error, "thread %s has stopped; choose another with 'thread', or 'continue'", name.text);
    goal->cycles = view.thread->cycles + (!runs && view.thread->cause != CAUSE_STOP);
    if (move.out_of_frame && debugger->frame + 1 == BUFFER_COUNT(&debugger->frames, Frame))
        return FAIL(error, "this frame of thread %s was not called from anywhere", name.text);
    if (move.kind == GOAL_LINE && !program_has_lines(view.frame->location.program))
        goal->kind = GOAL_INSTRUCTION;
    goal->follows_starts = goal->kind == GOAL_LINE && !backwards && is_in_start_up(debugger);
    goal->leaves_inlined_call = move.out_of_frame && view.frame->inlined;
    if (move.over_calls && !goal->follows_starts)
        goal_keep_to_frame(goal, &debugger->frames,
                           debugger->frame + (move.out_of_frame && !view.frame->inlined));
    return true;
}

// A step into an inlined call that begins right here takes no time.
static bool enter_inlined_call(Debugger *debugger, Move move) {
    uint32_t unentered = debugger->focus.unentered;
    if (move.kind != GOAL_LINE || move.over_calls || move.direction != LOOK_FORWARDS || !unentered ||
        stack_frame(&debugger->frames, unentered - 1)->owner != OWNER_USER)
        return false;
    finder_begin(&debugger->finder, (StepGoal){0});
    debugger->finder.reasons.stops[0] = (StopReason){STOP_GOAL, debugger->thread, .unentered = unentered - 1};
    debugger->finder.reasons.count = 1;
    return true;
}

bool move_by(Debugger *debugger, Move move, uint64_t count, Error *error) {
    if (move.direction == LOOK_BACKWARDS && !move_check_reversible(debugger, error)) return false;
    debugger->steps_by_instruction = move.kind == GOAL_INSTRUCTION && !move.out_of_frame;
    do {
        StepGoal goal;
        if (!plan(debugger, move, &goal, error)) return false;
        debugger->finished =
            move.out_of_frame && move.direction == LOOK_FORWARDS ? *session_frame(debugger) : (Frame){0};
        if (!enter_inlined_call(debugger, move))
            (move.direction == LOOK_FORWARDS ? run_forwards : run_backwards)(debugger, goal);
        follow_stop(debugger);
    } while (--count && move_has_reached_goal(debugger) && !debugger->interrupted && !debugger->quitting);
    return true;
}

bool move_append_returned(const Debugger *debugger, Buffer *text) {
    const Frame *callee = &debugger->finished;
    if (!callee->location.program || callee->inlined || !move_has_reached_goal(debugger)) return false;
    View view = session_view(debugger, debugger->thread);
    Value value;
    return value_returned(&view, callee, &value) &&
           value_format(&view, value, 0, STYLE_PRINT, text, &(Error){0});
}
