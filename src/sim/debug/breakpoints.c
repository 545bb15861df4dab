#include "sim/debug/breakpoints.h"

#include <string.h>

#include "sim/debug/expression.h"

#define EACH_POINT(point, lookout)                                               \
    for (Point * (point) = (lookout)->points.data,                               \
                 *end = (point) ? (point) + lookout_point_count(lookout) : NULL; \
         (point) != end; (point)++)

// One thread's move from an instruction to the next.
typedef struct Arrival {
    const Processor *processor;
    const Thread *thread;
    uint32_t from;
    Transfer transfer;
} Arrival;

static const Atlas *atlas_of(const Lookout *lookout) {
    return &lookout->history->simulation->atlas;
}

// A step back heeds nothing but its own thread's earlier instructions, so that it can skip the time between.
static bool counts_backwards(const Lookout *lookout, uint64_t tick, const Stop *stop) {
    const Goal *goal = &lookout->goal;
    if (tick >= lookout->origin || tick < lookout->sighting.tick) return false;
    if (goal->kind == GOAL_NONE) return true;
    return stop->kind != STOP_FAULT && thread_id_equals(stop->thread, goal->thread) &&
           lookout_is_before_goal(lookout);
}

bool lookout_is_before_goal(const Lookout *lookout) {
    const Thread *thread = thread_id_find(lookout->history->simulation->network, lookout->goal.thread);
    return !thread || thread->cycles < lookout->goal.cycles;
}

static void sight(Lookout *lookout, uint64_t tick, Stop stop) {
    Sighting *sighting = &lookout->sighting;
    if (lookout->direction == LOOK_FORWARDS)
        network_pause(lookout->history->simulation->network);
    else if (!counts_backwards(lookout, tick, &stop))
        return;
    if (tick > sighting->tick) sighting->count = sighting->others = 0;
    sighting->tick = tick;
    if (sighting->count < MAX_STOPS) {
        sighting->stops[sighting->count++] = stop;
        return;
    }
    sighting->others++;
    if (stop.kind >= STOP_THREAD_END) sighting->stops[MAX_STOPS - 1] = stop; // the step must not get lost
}

// A condition that cannot be evaluated holds, so that the user gets to see why.
static bool condition_holds(const Lookout *lookout, Point *point, const Processor *processor,
                            ThreadId thread) {
    if (!point->condition.size) return true;
    View view = {atlas_of(lookout), processor, processor_thread(processor, thread.index), processor->now + 1};
    const char *text = buffer_text(&point->condition);
    Value value;
    Error error;
    return !expression_evaluate(&view, &text, &value, &error) || value.number;
}

// Going backwards, a store is seen from before it.
static void hit(Lookout *lookout, Point *point, const Processor *processor, Stop stop) {
    if (point->disabled || (point->one_thread && !thread_id_equals(point->thread, stop.thread))) return;
    if (!condition_holds(lookout, point, processor, stop.thread)) return;
    if (point->ignored && lookout->direction == LOOK_FORWARDS) {
        point->ignored--;
        return;
    }
    stop.point = point->number;
    sight(lookout, processor->now + (point->kind != POINT_WATCH || lookout->direction == LOOK_FORWARDS),
          stop);
}

static bool is_near_breakpoint(const Lookout *lookout, uint32_t address) {
    return address < COUNT_OF(lookout->near_breakpoint) && lookout->near_breakpoint[address];
}

static bool has_site(const Point *point, uint32_t ip, const Location *location) {
    const Site *sites = point->sites.data;
    for (size_t i = 0; i < BUFFER_COUNT(&point->sites, Site); i++)
        if (sites[i].program ? sites[i].program == location->program && sites[i].address == location->address
                             : sites[i].address == ip)
            return true;
    return false;
}

static void check_breakpoints(Lookout *lookout, const Processor *processor, const Thread *thread) {
    if (!is_near_breakpoint(lookout, thread->ip) &&
        !is_near_breakpoint(lookout, thread->ip - 4 * thread->lc0))
        return;
    Location location = locate_in_thread(atlas_of(lookout), processor, thread, thread->ip);
    EACH_POINT(point, lookout) {
        if (has_site(point, thread->ip, &location))
            hit(lookout, point, processor, (Stop){.thread = thread_id_of(processor, thread)});
    }
}

static void check_watchpoints(Lookout *lookout, const Processor *processor, const Thread *thread) {
    EACH_POINT(point, lookout) {
        if (point->kind != POINT_WATCH || point->thread.processor != processor->index ||
            point->thread.index / SLOTS != thread_unit(thread))
            continue;
        Word before = point->value;
        point->value = thread_memory(processor, thread)[point->where];
        if (point->value != before)
            hit(lookout, point, processor,
                (Stop){.thread = thread_id_of(processor, thread), .before = before, .after = point->value});
    }
}

// The time of its CALL tells one frame from another of the same depth.
static bool is_in_goal_frame(const Lookout *lookout) {
    const Goal *goal = &lookout->goal;
    CallStack stack = calls_of(&lookout->calls, goal->thread);
    return !stack.count || (stack.count <= goal->frame_count &&
                            stack.calls[stack.count - 1].cycles == goal->frames[stack.count - 1].cycles);
}

// A return continues the line of its CALL.
static bool begins_line(const Lookout *lookout, const Arrival *arrival) {
    const Thread *thread = arrival->thread;
    Location to = locate_in_thread(atlas_of(lookout), arrival->processor, thread, thread->ip);
    if (!to.place.line || arrival->transfer == TRANSFER_CALL || arrival->transfer == TRANSFER_BEGINNING)
        return to.place.line > 0;
    Location from = locate_in_thread(atlas_of(lookout), arrival->processor, thread,
                                     arrival->transfer == TRANSFER_RETURN ? thread->ip - 1 : arrival->from);
    return lines_differ(&from, &to);
}

static bool reaches_goal(const Lookout *lookout, const Arrival *arrival) {
    const Goal *goal = &lookout->goal;
    if (goal->kind == GOAL_PROGRAM) return arrival->transfer == TRANSFER_BEGINNING;
    if (!thread_id_equals(goal->thread, thread_id_of(arrival->processor, arrival->thread))) return false;
    if (arrival->transfer == TRANSFER_BEGINNING && lookout->direction == LOOK_BACKWARDS) return true;
    if (goal->over_calls && !is_in_goal_frame(lookout)) return false;
    return goal->kind == GOAL_INSTRUCTION || begins_line(lookout, arrival);
}

static void arrive(Lookout *lookout, Arrival arrival) {
    if (lookout->has_breakpoints) check_breakpoints(lookout, arrival.processor, arrival.thread);
    if (lookout->goal.kind != GOAL_NONE && reaches_goal(lookout, &arrival))
        sight(lookout, arrival.processor->now + 1,
              (Stop){.kind = STOP_GOAL, .thread = thread_id_of(arrival.processor, arrival.thread)});
}

static void see_start(Lookout *lookout, const Processor *processor, const Thread *parent) {
    Word port = thread_memory(processor, parent)[parent->sp];
    const Thread *child = processor_thread(processor, (port & LOCAL_MASK) / PORTS);
    calls_begin(&lookout->calls, processor, child);
    Goal *goal = &lookout->goal;
    if (goal->follows_starts && thread_id_equals(goal->thread, thread_id_of(processor, parent)))
        goal->thread = thread_id_of(processor, child);
    if (lookout->direction != LOOK_NOWHERE)
        arrive(lookout, (Arrival){processor, child, child->ip, TRANSFER_BEGINNING});
}

static void see_end(Lookout *lookout, const Processor *processor, const Thread *thread) {
    Stop stop = {.kind = STOP_FAULT, .thread = thread_id_of(processor, thread)};
    if (thread->cause == CAUSE_STOP) {
        if (lookout->direction != LOOK_FORWARDS || lookout->goal.kind < GOAL_INSTRUCTION ||
            !thread_id_equals(lookout->goal.thread, stop.thread))
            return;
        stop.kind = STOP_THREAD_END;
    }
    sight(lookout, processor->now + 1, stop);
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
    Lookout *lookout = context;
    history_count_work(lookout->history);
    if (turn->outcome != OUTCOME_DONE) {
        if (turn->outcome != OUTCOME_BLOCKED && lookout->direction != LOOK_NOWHERE)
            see_end(lookout, processor, thread);
        return;
    }
    Transfer transfer = follow(&lookout->calls, processor, thread, turn);
    if (turn->opcode == OP_START) see_start(lookout, processor, thread);
    if (lookout->direction == LOOK_NOWHERE) return;
    if (turn->opcode == OP_BREAK)
        sight(lookout, processor->now + 1,
              (Stop){.kind = STOP_BREAK, .thread = thread_id_of(processor, thread)});
    if (lookout->has_watchpoints) check_watchpoints(lookout, processor, thread);
    arrive(lookout, (Arrival){processor, thread, turn->ip, transfer});
}

static void on_ask(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    Lookout *lookout = context;
    bool is_exception = from - SENDER_EXCEPTION < THREADS;
    bool is_lost = sender->sink == SINK_DISCARD &&
                   !(is_exception && sender->destination >> ROUTE_SHIFT == ROUTE_NOWHERE);
    if (lookout->direction == LOOK_NOWHERE || (sender->sink >= SINK_LINK && !is_lost)) return;
    unsigned index = !is_lost                  ? sender->sink / PORTS
                     : is_exception            ? from - SENDER_EXCEPTION
                     : from < SENDER_EXCEPTION ? from / PORTS
                                               : 0;
    EACH_POINT(point, lookout) {
        if (is_lost ? point->kind == POINT_DISCARD
                    : point->kind == POINT_MESSAGE &&
                          (point->where == ANY_PORT || point->where == sender->sink % PORTS))
            hit(lookout, point, processor,
                (Stop){.thread = {processor->index, index}, .from = from, .sender = *sender});
    }
}

static void on_move(void *context, UNUSED const Processor *processor, UNUSED unsigned from,
                    UNUSED const Sender *sender) {
    history_count_work(((Lookout *)context)->history);
}

Observer *lookout_open(Lookout *lookout, History *history) {
    lookout->history = history;
    lookout->observer = (Observer){.context = lookout, .turn = on_turn, .ask = on_ask, .move = on_move};
    return &lookout->observer;
}

void lookout_refresh(Lookout *lookout) {
    EACH_POINT(point, lookout) {
        if (point->kind != POINT_WATCH) continue;
        const Processor *processor =
            network_processor(lookout->history->simulation->network, point->thread.processor);
        const Word *memory = processor ? processor->units[point->thread.index / SLOTS].memory : NULL;
        point->value = memory ? memory[point->where] : 0;
    }
}

void lookout_look(Lookout *lookout, Direction direction) {
    lookout->direction = direction;
    lookout->origin = history_now(lookout->history);
    lookout->sighting = (Sighting){.backwards = direction == LOOK_BACKWARDS};
    if (lookout->has_breakpoints) memset(lookout->near_breakpoint, 0, sizeof lookout->near_breakpoint);
    lookout->has_breakpoints = lookout->has_watchpoints = false;
    EACH_POINT(point, lookout) {
        lookout->has_breakpoints |= point->kind == POINT_BREAK;
        lookout->has_watchpoints |= point->kind == POINT_WATCH;
        for (size_t i = 0; i < BUFFER_COUNT(&point->sites, Site); i++)
            lookout->near_breakpoint[((const Site *)point->sites.data)[i].address] = true;
    }
}

Point *lookout_find(const Lookout *lookout, uint64_t number) {
    EACH_POINT(point, lookout) {
        if (point->number == number) return point;
    }
    return NULL;
}

void point_free(Point *point) {
    buffer_free(&point->sites);
    buffer_free(&point->description);
    buffer_free(&point->condition);
}

void lookout_delete(Lookout *lookout, Point *point) {
    point_free(point);
    lookout->points.size -= sizeof *point;
    memmove(point, point + 1,
            (size_t)(lookout_point(lookout, lookout_point_count(lookout)) - point) * sizeof *point);
}

void lookout_free(Lookout *lookout) {
    EACH_POINT(point, lookout) point_free(point);
    buffer_free(&lookout->points);
}
