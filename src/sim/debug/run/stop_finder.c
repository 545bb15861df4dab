#include "sim/debug/run/stop_finder.h"

#include <stdlib.h>
#include <string.h>

#include "isa/opcodes.h"
#include "sim/debug/ranks.h"
#include "sim/machine/ops_private.h"
#include "support/assert.h"

enum {
    MOST_EVENTS = 1 << 16,
    MOST_TEXT_BYTES = 16 << 20,
    INSTRUCTIONS_PER_WORK = 64, // in a burst, for the host time of one real turn
    // A fast stretch can end only when its bursts are paid for. That must not take long on a large network.
    BURSTS_OF_ALL_PROCESSORS = 1 << 26,
    SHORTEST_BURST_LIMIT = 1024,
};

// A thread that has just done something, or run `ahead` instructions in a burst.
typedef struct Moment {
    const Processor *processor;
    const Thread *thread;
    uint32_t ahead;
} Moment;

static Network *network_of(const StopFinder *finder) {
    return finder->history->simulation->network;
}

static View view_of(const StopFinder *finder, Moment moment) {
    return (View){.symbolizer = &finder->history->simulation->symbolizer,
                  .processor = moment.processor,
                  .thread = moment.thread,
                  .tick = moment.processor->now + 1};
}

static ThreadId thread_of(Moment moment) {
    return thread_id_of(moment.processor, moment.thread);
}

static bool looks_forwards(const StopFinder *finder) {
    return finder->goal.direction == LOOK_FORWARDS;
}

static const Partition *partition_of(const Processor *processor) {
    return (const Partition *)processor->partition; // its first member
}

bool finder_is_before_goal(const StopFinder *finder) {
    const Thread *thread = thread_id_find(network_of(finder), finder->goal.thread);
    return !thread || thread->cycles < finder->goal.cycles;
}

// Noting reasons

static void add_event(StopFinder *finder, Event event) {
    event.order = BUFFER_COUNT(&finder->events, Event);
    if (event.is_present || (event.tick >= finder->floor && event.tick < finder->origin))
        buffer_append(&finder->events, &event, sizeof event);
}

// The guess takes it that the unit's ready threads stay the same while the burst is paid for.
static void add_guess(StopFinder *finder, Moment moment) {
    const Processor *processor = moment.processor;
    FastResult *result = &finder->results[partition_of(processor)->number];
    uint64_t sharers =
        moment.ahead ? (uint64_t)__builtin_popcount(processor_unit_of(processor, moment.thread)->ready) : 0;
    uint64_t tick = processor->now + 1 + moment.ahead * sharers;
    result->first_guess = earlier(result->first_guess, tick);
    result->last_guess = later(result->last_guess, tick);
    if (!looks_forwards(finder) || result->clear_until != NEVER) return;
    // Other processors may have reasons of their own anywhere in this window.
    const Network *network = network_of(finder);
    uint64_t end = partition_of(processor)->window_end,
             start = later(end - earlier(end, network->window), network->run.now);
    result->clear_until = (processor->partition->alone ? processor->now : start) + 1;
    history_cut_short(finder->history, result->clear_until);
    processor_pause(processor);
}

// A step back heeds nothing but its own thread's earlier instructions, so that it can skip the time between.
static bool is_heeded(const StopFinder *finder, StopReason stop) {
    if (looks_forwards(finder) || finder->goal.kind == GOAL_NONE) return true;
    return stop.kind != STOP_FAULT && thread_id_equals(stop.thread, finder->goal.thread) &&
           finder_is_before_goal(finder);
}

// Going backwards, the store that a watchpoint has seen is shown from before it.
static void note(StopFinder *finder, Moment moment, StopReason stop, const Watchpoint *watch) {
    uint64_t now = moment.processor->now;
    if (finder->fast) {
        add_guess(finder, moment);
    } else if (looks_forwards(finder)) {
        reasons_add(&finder->reasons, now + 1, stop);
        processor_pause(moment.processor);
    } else {
        add_event(
            finder,
            (Event){.tick = watch ? watch->store_tick : now + 1, .is_store = watch != NULL, .stop = stop});
    }
}

// Points

// Whether a word lies in the thread's data region, and in no smaller one of another thread.
static bool is_private_word(Moment moment, uint32_t address) {
    const Thread *own = moment.thread;
    const Unit *unit = processor_unit_of(moment.processor, own);
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const Thread *other = unit->threads[slot];
        if (other && other->state == THREAD_RUNNING && thread_owns_data(other, address) &&
            other->ld1 - other->ld0 < own->ld1 - own->ld0)
            return false;
    }
    return thread_owns_data(own, address);
}

static bool are_private_words(Moment moment, const Buffer *ranges) {
    const WordRange *range = ranges->data;
    for (size_t i = 0; i < BUFFER_COUNT(ranges, WordRange); i++)
        if (!moment.thread || !is_private_word(moment, range[i].first) ||
            !is_private_word(moment, range[i].first + range[i].count - 1))
            return false;
    return !ranges->failed;
}

typedef enum Verdict { VERDICT_FALSE, VERDICT_TRUE, VERDICT_UNSURE } Verdict;

// A condition that cannot be evaluated holds, so that the user gets to see why. In a fast stretch only the
// thread's own state is that of the moment, and not even that for the receiver of a message.
static Verdict test_condition(const StopFinder *finder, const Breakpoint *point, const Site *site,
                              Moment moment) {
    if (!point->condition.size) return VERDICT_TRUE;
    if (finder->fast && (point->kind >= POINT_MESSAGE || strcasestr(point->condition.data, "$tick")))
        return VERDICT_UNSURE;
    Buffer reads = {0};
    View view = view_of(finder, moment);
    view.reads = finder->fast ? &reads : NULL;
    bool holds;
    Error error;
    holds = !point_test(point, view, site, &holds, &error) || holds;
    bool is_sure = are_private_words(moment, &reads);
    buffer_free(&reads);
    return !is_sure ? VERDICT_UNSURE : holds ? VERDICT_TRUE : VERDICT_FALSE;
}

// Whether the hit is one of those to be ignored. Backwards in a slow stretch, reasons_judge decides that.
static bool passes(StopFinder *finder, Breakpoint *point, Moment moment) {
    if (!point->ignored) return false;
    if (!finder->fast) {
        point->ignored -= looks_forwards(finder);
        return looks_forwards(finder);
    }
    if (atomic_fetch_add(&point->passed, 1) < point->ignored) return true;
    finder->results[partition_of(moment.processor)->number].passed_too_often = true;
    return !looks_forwards(finder);
}

static void hit(StopFinder *finder, Breakpoint *point, const Site *site, Moment moment, StopReason stop) {
    stop.point = point->number;
    if ((point->one_thread && !thread_id_equals(point->thread, stop.thread)) || !is_heeded(finder, stop))
        return;
    Verdict verdict = test_condition(finder, point, site, moment);
    if (verdict == VERDICT_UNSURE || (verdict == VERDICT_TRUE && !passes(finder, point, moment)))
        note(finder, moment, stop, point->kind == POINT_WATCH ? &point->watch : NULL);
}

// How many words C's start-up code has moved the image, which it does only if that lies in the data region.
ALWAYS_INLINE uint32_t moved_words(Moment moment) {
    enum { C_IMAGE_MAGIC = 0x3143504e };
    uint32_t lc0 = moment.thread->lc0;
    if (moment.thread->ld0 != lc0) return 0;
    Word moved = thread_load(moment.processor, moment.thread, lc0 + 1);
    return moved < MEMORY_WORDS - lc0 &&
                   thread_load(moment.processor, moment.thread, lc0 + moved) == C_IMAGE_MAGIC
               ? moved
               : 0;
}

ALWAYS_INLINE bool is_marked(const StopFinder *finder, uint32_t address) {
    return address < CODE_END && finder->stop_at[address];
}

ALWAYS_INLINE bool is_at_stop(const StopFinder *finder, Moment moment) {
    uint32_t ip = moment.thread->ip, position = ip - 4 * moment.thread->lc0;
    return is_marked(finder, ip) || is_marked(finder, position - 4 * moved_words(moment)) ||
           is_marked(finder, position);
}

static void check_breakpoints(StopFinder *finder, Moment moment) {
    uint32_t ip = moment.thread->ip;
    View view = view_of(finder, moment);
    Location location = locate_in_thread(view.symbolizer, moment.processor, moment.thread, ip);
    FOR_EACH_POINT(point, &finder->points) {
        if (point->disabled) continue;
        const Site *site = point_site_at(point, ip, &location);
        StopReason stop = {.thread = thread_of(moment), .point = point->number};
        if (site) {
            stop.unentered = site->unentered;
            hit(finder, point, site, moment, stop);
        }
        stop.kind = STOP_WATCH_ENDED;
        if (point->kind == POINT_WATCH &&
            watchpoint_is_out_of_frame(&point->watch, &view, looks_forwards(finder)) &&
            is_heeded(finder, stop))
            note(finder, moment, stop, NULL);
    }
}

static size_t keep_text(StopFinder *finder, Buffer *text) {
    size_t offset = finder->texts.size;
    return buffer_append(&finder->texts, buffer_text(text), text->size + 1) ? offset : SIZE_MAX;
}

static void check_watchpoint(StopFinder *finder, Breakpoint *point, Moment moment, const TurnSeen *turn) {
    Watchpoint *watch = &point->watch;
    View view = view_of(finder, moment);
    if (!watchpoint_may_have_changed(watch, &view, turn)) {
        if (finder->fast && watch->thread.processor == moment.processor->index && watch->is_half_stored)
            add_guess(finder, moment);
        return;
    }
    WordRange before = watchpoint_extent(watch);
    bool is_new = watchpoint_update(watch, view);
    if (finder->fast) {
        // The watch's own thread may be ahead of another that stores, and bursts stop only in the old extent.
        WordRange after = watchpoint_extent(watch);
        if ((watch->in_frame && moment.thread->index != watch->thread.index) || after.first != before.first ||
            after.count != before.count) {
            add_guess(finder, moment);
            return;
        }
    }
    if (!is_new) return;
    StopReason stop = {.thread = thread_of(moment)};
    size_t kept = finder->texts.size, events = finder->events.size;
    unsigned reasons = finder->reasons.count;
    if (!finder->fast) {
        stop.before = keep_text(finder, &watch->old_text);
        stop.after = keep_text(finder, &watch->text);
    }
    hit(finder, point, NULL, moment, stop);
    if (!finder->fast && finder->events.size == events && finder->reasons.count == reasons)
        finder->texts.size = kept;
}

static void on_ask(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    StopFinder *finder = context;
    bool is_exception = from >= SENDER_EXCEPTION && from < SENDER_EXCEPTION + THREADS;
    bool is_lost = sender->sink == SINK_DISCARD &&
                   !(is_exception && sender->destination >> ROUTE_SHIFT == ROUTE_NOWHERE);
    if (sender->sink >= SINK_LINK && !is_lost) return;
    unsigned index = !is_lost                  ? sender->sink / PORTS
                     : is_exception            ? from - SENDER_EXCEPTION
                     : from < SENDER_EXCEPTION ? from / PORTS
                                               : 0;
    FOR_EACH_POINT(point, &finder->points) {
        bool matches = is_lost ? point->kind == POINT_DISCARD
                               : point->kind == POINT_MESSAGE &&
                                     (point->port == ANY_PORT || point->port == sender->sink % PORTS);
        if (matches && !point->disabled)
            hit(finder, point, NULL, (Moment){processor, processor_thread(processor, index), 0},
                (StopReason){.thread = {processor->index, index}, .from = from, .sender = *sender});
    }
}

// Goals

ALWAYS_INLINE bool is_goal_thread(const StopFinder *finder, Moment moment) {
    return finder->goal.kind >= GOAL_INSTRUCTION && thread_id_equals(finder->goal.thread, thread_of(moment));
}

// Without a turn, the thread has been started or has run ahead.
static void check_goal(StopFinder *finder, Moment moment, const TurnSeen *turn) {
    StepGoal *goal = &finder->goal;
    View view = view_of(finder, moment);
    uint64_t cycles = moment.thread->cycles;
    if (!looks_forwards(finder) && cycles > goal->cycles) return;
    if (finder->fast) {
        bool begins = turn ? has_left_rom(moment.thread, turn) : !moment.ahead;
        if (begins || goal_may_be_near(goal, &view)) add_guess(finder, moment);
        return;
    }
    Event event = {
        .tick = view.tick, .stop = {STOP_GOAL, .thread = goal->thread}, .arrival = arrival_of(&view, turn)};
    event.is_present = cycles == goal->cycles;
    if (!looks_forwards(finder))
        add_event(finder, event);
    else if (goal_is_reached(goal, view.symbolizer, &event.arrival, &event.stop.unentered))
        note(finder, moment, event.stop, NULL);
}

ALWAYS_INLINE void arrive(StopFinder *finder, Moment moment, const TurnSeen *turn) {
    if (UNLIKELY(is_at_stop(finder, moment))) check_breakpoints(finder, moment);
    if (UNLIKELY(is_goal_thread(finder, moment))) check_goal(finder, moment, turn);
}

static void see_start(StopFinder *finder, Moment parent) {
    Word port = thread_load(parent.processor, parent.thread, parent.thread->sp);
    Moment child = {parent.processor, processor_thread(parent.processor, (port & LOCAL_MASK) / PORTS), 0};
    if (finder->goal.follows_starts && is_goal_thread(finder, parent)) {
        if (finder->fast)
            add_guess(finder, parent);
        else
            finder->goal.thread = thread_of(child);
    }
    arrive(finder, child, NULL);
}

static void see_end(StopFinder *finder, Moment moment) {
    StopReason stop = {moment.thread->cause == CAUSE_STOP ? STOP_THREAD_END : STOP_FAULT,
                       .thread = thread_of(moment)};
    if (stop.kind == STOP_FAULT ? is_heeded(finder, stop)
                                : looks_forwards(finder) && is_goal_thread(finder, moment))
        note(finder, moment, stop, NULL);
}

// Hooks

static NEVER_INLINE void see_rare_turn(StopFinder *finder, Moment moment, const TurnSeen *turn) {
    StopReason stop = {STOP_BREAK, .thread = thread_of(moment)};
    if (turn->opcode == OP_START) see_start(finder, moment);
    if (turn->opcode == OP_BREAK && is_heeded(finder, stop)) note(finder, moment, stop, NULL);
    FOR_EACH_POINT(point, &finder->points) {
        if (point->kind == POINT_WATCH && !point->disabled) check_watchpoint(finder, point, moment, turn);
    }
    stop.kind = STOP_GOAL;
    if (finder->goal.kind == GOAL_PROGRAM && has_left_rom(moment.thread, turn))
        note(finder, moment, stop, NULL);
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    StopFinder *finder = context;
    Moment moment = {processor, thread, 0};
    if (turn->outcome != OUTCOME_DONE) {
        if (turn->outcome != OUTCOME_BLOCKED) see_end(finder, moment);
        return;
    }
    if (UNLIKELY(turn->opcode == OP_START || turn->opcode == OP_BREAK || finder->has_watchpoints ||
                 turn->ip == ROM_EXIT))
        see_rare_turn(finder, moment, turn);
    arrive(finder, moment, turn);
}

// Only between ticks, so that a tick's events are all kept or all dropped.
static void drop_events_if_full(StopFinder *finder, uint64_t now) {
    size_t count = BUFFER_COUNT(&finder->events, Event);
    if (count < MOST_EVENTS && finder->texts.size < finder->texts_kept + MOST_TEXT_BYTES) return;
    if (now == finder->last_tick) return;
    finder->events.size = 0;
    finder->texts.size = finder->texts_kept;
    finder->events_from = now;
}

static void on_slow_turn(void *context, const Processor *processor, const Thread *thread,
                         const TurnSeen *turn) {
    StopFinder *finder = context;
    history_count_work(finder->history, processor);
    if (!finder->searching) return;
    if (finder->events.size) drop_events_if_full(finder, processor->now);
    finder->last_tick = processor->now;
    on_turn(context, processor, thread, turn);
}

static void on_slow_move(void *context, const Processor *processor, UNUSED unsigned from,
                         UNUSED const Sender *sender) {
    history_count_work(((StopFinder *)context)->history, processor);
}

// Threads with the same variables may well poll them, and then a replay with other bursts would take another
// course. The two threads of an MPI rank order their accesses by messages.
ALWAYS_INLINE bool shares_variables(const StopFinder *finder, const Unit *unit, const Thread *thread) {
    unsigned others = finder->has_ranks ? 0 : unit->occupied & ~(1u << thread_slot(thread));
    FOR_EACH_BIT (slot, others)
        if (unit->threads[slot]->ld0 == thread->ld0 && unit->threads[slot]->state == THREAD_RUNNING)
            return true;
    return false;
}

// Bursts would not stop at the breakpoints of a moved image, nor at all that a step must see.
ALWAYS_INLINE bool must_take_real_turns(const StopFinder *finder, Moment moment) {
    return finder->searching &&
           ((is_goal_thread(finder, moment) && !finder->goal.call.nesting) || moved_words(moment));
}

// Between two channel instructions there is often just a port number, which is not worth a burst.
ALWAYS_INLINE uint32_t run_ahead(const StopFinder *finder, Processor *processor, Thread *thread,
                                 uint32_t budget) {
    Unit *unit = &processor->units[thread_unit(thread)];
    Moment moment = {processor, thread, 0};
    const Word *code = unit_code(unit, thread);
    uint8_t opcode = opcode_at(code, thread->ip % CODE_END);
    if (opcode_is_visible(opcode) || must_take_real_turns(finder, moment) ||
        shares_variables(finder, unit, thread))
        return 0;
    if (opcode_is_immediate(opcode) && opcode_is_visible(opcode_at(code, (thread->ip + 1) % CODE_END)) &&
        !finder->has_watchpoints)
        return thread_step_private(unit, thread);
    return burst_run(partition_of(processor)->runner, unit, thread,
                     (uint32_t)earlier(budget, finder->longest_burst));
}

static uint32_t on_run_ahead(void *context, Processor *processor, Thread *thread, uint32_t budget) {
    StopFinder *finder = context;
    if (!finder->fast) return 0;
    FastResult *result = &finder->results[partition_of(processor)->number];
    // A thread that has its unit to itself pays an instruction a tick, so one burst takes it to the stretch's
    // end.
    unsigned occupied = processor_unit_of(processor, thread)->occupied;
    uint64_t ticks_per_turn = occupied & (occupied - 1) ? SLOTS : 1;
    if (ticks_per_turn == 1 && budget < MAX_BURST) {
        const Network *network = network_of(finder);
        budget = (uint32_t)(earlier(network->until, network->setup.max_ticks) - processor->now - 1);
    }
    Moment moment = {processor, thread, budget ? run_ahead(finder, processor, thread, budget) : 0};
    result->paid_by = later(result->paid_by, processor->now + 1 + ticks_per_turn * moment.ahead);
    result->work += 1 + moment.ahead / INSTRUCTIONS_PER_WORK;
    if (UNLIKELY(result->work >= finder->work_limit && !result->is_due)) {
        result->is_due = true;
        processor_pause(processor);
    }
    if (!moment.ahead || !finder->searching) return moment.ahead;
    if (UNLIKELY(moved_words(moment)))
        add_guess(finder, (Moment){processor, thread, 0}); // in this very burst
    arrive(finder, moment, NULL);
    return moment.ahead;
}

// Stretches

Observer *finder_open(StopFinder *finder, History *history) {
    finder->history = history;
    finder->observer = (Observer){.context = finder, .every_turn = true, .run_ahead = on_run_ahead};
    return &finder->observer;
}

bool finder_start(StopFinder *finder) {
    const Network *network = network_of(finder);
    finder->longest_burst =
        (uint32_t)later(SHORTEST_BURST_LIMIT, BURSTS_OF_ALL_PROCESSORS / setup_processors(&network->setup));
    finder->has_ranks = ranks_count(network, &finder->history->simulation->symbolizer) > 0;
    finder->results = aligned_alloc(CACHE_LINE, network->partition_count * sizeof(FastResult));
    return finder->results != NULL;
}

void finder_free(StopFinder *finder) {
    points_free(&finder->points);
    buffer_free(&finder->texts);
    buffer_free(&finder->events);
    free(finder->results);
}

void finder_begin(StopFinder *finder, StepGoal goal) {
    finder->goal = goal;
    finder->origin = history_now(finder->history);
    finder->reasons = (StopReasons){.backwards = goal.direction == LOOK_BACKWARDS};
    finder->texts.size = 0;
}

// Gives the words that watchpoints depend on, in whichever units.
static WordRange take_in_points(StopFinder *finder) {
    WordRange watched = {0};
    bool goes_on = looks_forwards(finder) && finder->last_tick + 1 == history_now(finder->history);
    memset(finder->stop_at, 0, sizeof finder->stop_at);
    finder->stop_at[ROM_EXIT] = true;
    finder->has_watchpoints = false;
    FOR_EACH_POINT(point, &finder->points) {
        if (point->disabled) continue;
        point->passed = 0;
        for (size_t i = 0; i < BUFFER_COUNT(&point->sites, Site); i++)
            finder->stop_at[((const Site *)point->sites.data)[i].address % CODE_END] = true;
        if (point->kind >= POINT_MESSAGE) finder->observer.ask = on_ask;
        if (point->kind != POINT_WATCH) continue;
        finder->has_watchpoints = true;
        // A snapshot or the user may have changed memory, which no thread must be blamed for.
        if (!point->watch.is_half_stored || !goes_on)
            watchpoint_refresh(&point->watch, finder->history->simulation);
        watchpoint_mark_stops(&point->watch, finder->stop_at);
        watched = word_range_union(watched, watchpoint_extent(&point->watch));
    }
    return watched;
}

static WordRange begin_stretch(StopFinder *finder, bool searching, bool fast) {
    Observer *observer = &finder->observer;
    finder->searching = searching;
    finder->fast = fast;
    observer->every_turn = !fast;
    // With one processor, a network gives up unfinished lines of output at each pause, so it must not
    // overshoot.
    observer->in_tick_order = !fast || setup_processors(&network_of(finder)->setup) == 1;
    observer->turn = !fast ? on_slow_turn : searching ? on_turn : NULL;
    observer->move = fast ? NULL : on_slow_move;
    observer->ask = NULL;
    WordRange watched = searching ? take_in_points(finder) : (WordRange){0};
    network_observe(network_of(finder), observer);
    return watched;
}

void finder_run_slowly(StopFinder *finder, bool searching) {
    begin_stretch(finder, searching, false);
    finder->events_from = history_now(finder->history);
    finder->texts_kept = finder->texts.size;
}

bool finder_can_search_fast(const StopFinder *finder) {
    FOR_EACH_POINT(point, &finder->points) {
        if (looks_forwards(finder) && !point->disabled && point->watch.is_half_stored) return false;
    }
    return goal_allows_bursts(&finder->goal);
}

bool finder_run_fast(StopFinder *finder, bool searching, uint64_t work_limit) {
    const Network *network = network_of(finder);
    ASSERT(network->code && (!searching || goal_allows_bursts(&finder->goal)));
    WordRange watched = begin_stretch(finder, searching, true);
    finder->work_limit = work_limit / network->partition_count;
    for (unsigned i = 0; i < network->partition_count; i++)
        finder->results[i] = (FastResult){.first_guess = NEVER, .clear_until = NEVER};
    // Other hooks would cost all translated code, so a search keeps its own for what it runs again.
    if (!searching)
        return finder->goal.direction != LOOK_NOWHERE ||
               code_cache_set_hooks(network->code, &(BurstHooks){0});
    goal_mark_stops(&finder->goal, finder->stop_at);
    return code_cache_set_hooks(network->code, &(BurstHooks){.stop_at = finder->stop_at,
                                                             .stop_at_break = true,
                                                             .watched_first = watched.first,
                                                             .watched_count = watched.count});
}

FastResult finder_result(const StopFinder *finder) {
    FastResult all = finder->results[0];
    for (unsigned i = 1; i < network_of(finder)->partition_count; i++) {
        const FastResult *part = &finder->results[i];
        all.work += part->work;
        all.paid_by = later(all.paid_by, part->paid_by);
        all.first_guess = earlier(all.first_guess, part->first_guess);
        all.last_guess = later(all.last_guess, part->last_guess);
        all.clear_until = earlier(all.clear_until, part->clear_until);
        all.is_due |= part->is_due;
        all.passed_too_often |= part->passed_too_often;
    }
    return all;
}

void finder_accept_stretch(StopFinder *finder) {
    FOR_EACH_POINT(point, &finder->points) {
        ASSERT(point->disabled || point->passed <= point->ignored);
        if (!point->disabled) point->ignored -= point->passed;
    }
}
