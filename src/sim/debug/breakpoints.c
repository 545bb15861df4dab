#include "sim/debug/breakpoints.h"

#include <string.h>

#include "sim/debug/expression.h"

#define EACH_POINT(point, breakpoints)                                                        \
    for (Breakpoint * (point) = (breakpoints)->points.data,                                   \
                      *end = (point) ? (point) + breakpoints_point_count(breakpoints) : NULL; \
         (point) != end; (point)++)

// One thread's move from an instruction to the next.
typedef struct Arrival {
    const Processor *processor;
    const Thread *thread;
    uint32_t from;
    Transfer transfer;
} Arrival;

static const Symbolizer *symbolizer_of(const Breakpoints *breakpoints) {
    return &breakpoints->history->simulation->symbolizer;
}

// A step back heeds nothing but its own thread's earlier instructions, so that it can skip the time between.
static bool counts_backwards(const Breakpoints *breakpoints, uint64_t tick, const StopReason *stop) {
    const StepGoal *goal = &breakpoints->goal;
    if (tick >= breakpoints->origin || tick < breakpoints->reasons.tick) return false;
    if (goal->kind == GOAL_NONE) return true;
    return stop->kind != STOP_FAULT && thread_id_equals(stop->thread, goal->thread) &&
           breakpoints_is_before_goal(breakpoints);
}

bool breakpoints_is_before_goal(const Breakpoints *breakpoints) {
    const Thread *thread =
        thread_id_find(breakpoints->history->simulation->network, breakpoints->goal.thread);
    return !thread || thread->cycles < breakpoints->goal.cycles;
}

static void sight(Breakpoints *breakpoints, uint64_t tick, StopReason stop) {
    StopReasons *reasons = &breakpoints->reasons;
    if (breakpoints->direction == LOOK_FORWARDS)
        network_pause(breakpoints->history->simulation->network);
    else if (!counts_backwards(breakpoints, tick, &stop))
        return;
    if (tick > reasons->tick) reasons->count = reasons->others = 0;
    reasons->tick = tick;
    if (reasons->count < MAX_STOPS) {
        reasons->stops[reasons->count++] = stop;
        return;
    }
    reasons->others++;
    if (stop.kind >= STOP_THREAD_END) reasons->stops[MAX_STOPS - 1] = stop; // the step must not get lost
}

// A condition that cannot be evaluated holds, so that the user gets to see why.
static bool condition_holds(const Breakpoints *breakpoints, Breakpoint *point, const Processor *processor,
                            ThreadId thread) {
    if (!point->condition.size) return true;
    View view = {symbolizer_of(breakpoints), processor, processor_thread(processor, thread.index),
                 .tick = processor->now + 1};
    const char *text = buffer_text(&point->condition);
    Value value;
    Error error;
    return !expression_evaluate(&view, &text, &value, &error) || value.number;
}

// Going backwards, a store is seen from before it.
static void hit(Breakpoints *breakpoints, Breakpoint *point, const Processor *processor, StopReason stop) {
    if (point->disabled || (point->one_thread && !thread_id_equals(point->thread, stop.thread))) return;
    if (!condition_holds(breakpoints, point, processor, stop.thread)) return;
    if (point->ignored && breakpoints->direction == LOOK_FORWARDS) {
        point->ignored--;
        return;
    }
    stop.point = point->number;
    sight(breakpoints,
          processor->now + (point->kind != POINT_WATCH || breakpoints->direction == LOOK_FORWARDS), stop);
}

static bool is_near_breakpoint(const Breakpoints *breakpoints, uint32_t address) {
    return address < COUNT_OF(breakpoints->near_breakpoint) && breakpoints->near_breakpoint[address];
}

static bool has_site(const Breakpoint *point, uint32_t ip, const Location *location) {
    const Site *sites = point->sites.data;
    for (size_t i = 0; i < BUFFER_COUNT(&point->sites, Site); i++)
        if (sites[i].program ? sites[i].program == location->program && sites[i].address == location->address
                             : sites[i].address == ip)
            return true;
    return false;
}

static void check_breakpoints(Breakpoints *breakpoints, const Processor *processor, const Thread *thread) {
    if (!is_near_breakpoint(breakpoints, thread->ip) &&
        !is_near_breakpoint(breakpoints, thread->ip - 4 * thread->lc0))
        return;
    Location location = locate_in_thread(symbolizer_of(breakpoints), processor, thread, thread->ip);
    EACH_POINT(point, breakpoints) {
        if (has_site(point, thread->ip, &location))
            hit(breakpoints, point, processor, (StopReason){.thread = thread_id_of(processor, thread)});
    }
}

static void check_watchpoints(Breakpoints *breakpoints, const Processor *processor, const Thread *thread) {
    EACH_POINT(point, breakpoints) {
        if (point->kind != POINT_WATCH || point->thread.processor != processor->index ||
            point->thread.index / SLOTS != thread_unit(thread))
            continue;
        Word before = point->value;
        point->value = thread_load(processor, thread, point->where);
        if (point->value != before)
            hit(breakpoints, point, processor,
                (StopReason){
                    .thread = thread_id_of(processor, thread), .before = before, .after = point->value});
    }
}

// The time of its CALL tells one frame from another of the same depth.
static bool is_in_goal_frame(const Breakpoints *breakpoints) {
    const StepGoal *goal = &breakpoints->goal;
    CallStack stack = calls_of(&breakpoints->calls, goal->thread);
    return !stack.count || (stack.count <= goal->frame_count &&
                            stack.calls[stack.count - 1].cycles == goal->frames[stack.count - 1].cycles);
}

// A return continues the line of its CALL.
static bool begins_line(const Breakpoints *breakpoints, const Arrival *arrival) {
    const Thread *thread = arrival->thread;
    Location to = locate_in_thread(symbolizer_of(breakpoints), arrival->processor, thread, thread->ip);
    if (!to.place.line || arrival->transfer == TRANSFER_CALL || arrival->transfer == TRANSFER_BEGINNING)
        return to.place.line > 0;
    Location from = locate_in_thread(symbolizer_of(breakpoints), arrival->processor, thread,
                                     arrival->transfer == TRANSFER_RETURN ? thread->ip - 1 : arrival->from);
    return lines_differ(&from, &to);
}

static bool reaches_goal(const Breakpoints *breakpoints, const Arrival *arrival) {
    const StepGoal *goal = &breakpoints->goal;
    if (goal->kind == GOAL_PROGRAM) return arrival->transfer == TRANSFER_BEGINNING;
    if (!thread_id_equals(goal->thread, thread_id_of(arrival->processor, arrival->thread))) return false;
    if (arrival->transfer == TRANSFER_BEGINNING && breakpoints->direction == LOOK_BACKWARDS) return true;
    if (goal->over_calls && !is_in_goal_frame(breakpoints)) return false;
    return goal->kind == GOAL_INSTRUCTION || begins_line(breakpoints, arrival);
}

static void arrive(Breakpoints *breakpoints, Arrival arrival) {
    if (breakpoints->has_breakpoints) check_breakpoints(breakpoints, arrival.processor, arrival.thread);
    if (breakpoints->goal.kind != GOAL_NONE && reaches_goal(breakpoints, &arrival))
        sight(breakpoints, arrival.processor->now + 1,
              (StopReason){.kind = STOP_GOAL, .thread = thread_id_of(arrival.processor, arrival.thread)});
}

static void see_start(Breakpoints *breakpoints, const Processor *processor, const Thread *parent) {
    Word port = thread_load(processor, parent, parent->sp);
    const Thread *child = processor_thread(processor, (port & LOCAL_MASK) / PORTS);
    calls_begin(&breakpoints->calls, processor, child);
    StepGoal *goal = &breakpoints->goal;
    if (goal->follows_starts && thread_id_equals(goal->thread, thread_id_of(processor, parent)))
        goal->thread = thread_id_of(processor, child);
    if (breakpoints->direction != LOOK_NOWHERE)
        arrive(breakpoints, (Arrival){processor, child, child->ip, TRANSFER_BEGINNING});
}

static void see_end(Breakpoints *breakpoints, const Processor *processor, const Thread *thread) {
    StopReason stop = {.kind = STOP_FAULT, .thread = thread_id_of(processor, thread)};
    if (thread->cause == CAUSE_STOP) {
        if (breakpoints->direction != LOOK_FORWARDS || breakpoints->goal.kind < GOAL_INSTRUCTION ||
            !thread_id_equals(breakpoints->goal.thread, stop.thread))
            return;
        stop.kind = STOP_THREAD_END;
    }
    sight(breakpoints, processor->now + 1, stop);
}

static Transfer follow(Calls *calls, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    if (UNLIKELY(turn->ip >= 4 * ROM_START) && thread->ip < 4 * ROM_START) {
        calls_begin(calls, processor, thread);
        return TRANSFER_BEGINNING;
    }
    if (turn->opcode == OP_CALL) return calls_enter(calls, processor, thread, turn->ip);
    return turn->opcode == OP_JUMP ? calls_leave(calls, processor, thread) : TRANSFER_PLAIN;
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    Breakpoints *breakpoints = context;
    history_count_work(breakpoints->history);
    if (turn->outcome != OUTCOME_DONE) {
        if (turn->outcome != OUTCOME_BLOCKED && breakpoints->direction != LOOK_NOWHERE)
            see_end(breakpoints, processor, thread);
        return;
    }
    Transfer transfer = follow(&breakpoints->calls, processor, thread, turn);
    if (turn->opcode == OP_START) see_start(breakpoints, processor, thread);
    if (breakpoints->direction == LOOK_NOWHERE) return;
    if (turn->opcode == OP_BREAK)
        sight(breakpoints, processor->now + 1,
              (StopReason){.kind = STOP_BREAK, .thread = thread_id_of(processor, thread)});
    if (breakpoints->has_watchpoints) check_watchpoints(breakpoints, processor, thread);
    arrive(breakpoints, (Arrival){processor, thread, turn->ip, transfer});
}

static void on_ask(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    Breakpoints *breakpoints = context;
    bool is_exception = from - SENDER_EXCEPTION < THREADS;
    bool is_lost = sender->sink == SINK_DISCARD &&
                   !(is_exception && sender->destination >> ROUTE_SHIFT == ROUTE_NOWHERE);
    if (breakpoints->direction == LOOK_NOWHERE || (sender->sink >= SINK_LINK && !is_lost)) return;
    unsigned index = !is_lost                  ? sender->sink / PORTS
                     : is_exception            ? from - SENDER_EXCEPTION
                     : from < SENDER_EXCEPTION ? from / PORTS
                                               : 0;
    EACH_POINT(point, breakpoints) {
        if (is_lost ? point->kind == POINT_DISCARD
                    : point->kind == POINT_MESSAGE &&
                          (point->where == ANY_PORT || point->where == sender->sink % PORTS))
            hit(breakpoints, point, processor,
                (StopReason){.thread = {processor->index, index}, .from = from, .sender = *sender});
    }
}

static void on_move(void *context, UNUSED const Processor *processor, UNUSED unsigned from,
                    UNUSED const Sender *sender) {
    history_count_work(((Breakpoints *)context)->history);
}

Observer *breakpoints_open(Breakpoints *breakpoints, History *history) {
    breakpoints->history = history;
    breakpoints->observer =
        (Observer){.context = breakpoints, .turn = on_turn, .ask = on_ask, .move = on_move};
    return &breakpoints->observer;
}

void breakpoints_refresh(Breakpoints *breakpoints) {
    EACH_POINT(point, breakpoints) {
        if (point->kind != POINT_WATCH) continue;
        const Processor *processor =
            network_processor(breakpoints->history->simulation->network, point->thread.processor);
        point->value =
            processor ? unit_load(&processor->units[point->thread.index / SLOTS], point->where) : 0;
    }
}

void breakpoints_search(Breakpoints *breakpoints, Direction direction) {
    breakpoints->direction = direction;
    breakpoints->origin = history_now(breakpoints->history);
    breakpoints->reasons = (StopReasons){.backwards = direction == LOOK_BACKWARDS};
    if (breakpoints->has_breakpoints)
        memset(breakpoints->near_breakpoint, 0, sizeof breakpoints->near_breakpoint);
    breakpoints->has_breakpoints = breakpoints->has_watchpoints = false;
    EACH_POINT(point, breakpoints) {
        breakpoints->has_breakpoints |= point->kind == POINT_BREAK;
        breakpoints->has_watchpoints |= point->kind == POINT_WATCH;
        for (size_t i = 0; i < BUFFER_COUNT(&point->sites, Site); i++)
            breakpoints->near_breakpoint[((const Site *)point->sites.data)[i].address] = true;
    }
}

Breakpoint *breakpoints_find(const Breakpoints *breakpoints, uint64_t number) {
    EACH_POINT(point, breakpoints) {
        if (point->number == number) return point;
    }
    return NULL;
}

void point_free(Breakpoint *point) {
    buffer_free(&point->sites);
    buffer_free(&point->description);
    buffer_free(&point->condition);
}

void breakpoints_delete(Breakpoints *breakpoints, Breakpoint *point) {
    point_free(point);
    breakpoints->points.size -= sizeof *point;
    memmove(point, point + 1,
            (size_t)(breakpoints_point(breakpoints, breakpoints_point_count(breakpoints)) - point) *
                sizeof *point);
}

void breakpoints_free(Breakpoints *breakpoints) {
    EACH_POINT(point, breakpoints) point_free(point);
    buffer_free(&breakpoints->points);
}
