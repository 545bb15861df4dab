// Between any two stretches, slow or fast, no thread is ahead of the clock. Only then are snapshots taken.
#include "sim/debug/run/run_control.h"

#include "support/assert.h"

enum {
    FEW_TICKS = 32,       // are not worth a fast stretch
    LONGEST_STRETCH = 16, // in units of the history's spacing
    SHARE_TO_REPEAT = 8,  // a stretch grows to this fraction of the work before it, and may have to run twice
    SLOW_SHARE =
        16, // a search first runs slowly for this fraction of the spacing, which costs less than going back
    FEW_PROCESSORS = 16,
    MOST_TICKS_AROUND_GUESS = 512,
};

static bool can_go_on(const Debugger *debugger, uint64_t until) {
    return !debugger->interrupted && !debugger->quitting && session_now(debugger) < until &&
           !network_has_ended(session_network(debugger));
}

static bool has_fast_engine(const Debugger *debugger) {
    return session_network(debugger)->code && history_is_reversible(&debugger->history);
}

static bool can_search_fast(const Debugger *debugger) {
    return has_fast_engine(debugger) && finder_can_search_fast(&debugger->finder);
}

// A search forwards ends at its first reason.
static void run_slowly(Debugger *debugger, bool searching, uint64_t until, uint64_t work) {
    History *history = &debugger->history;
    bool ends_at_reason = searching && debugger->finder.goal.direction == LOOK_FORWARDS;
    finder_run_slowly(&debugger->finder, searching);
    history->work_limit = work == NEVER ? NEVER : history->work + work;
    while (can_go_on(debugger, until) && !(ends_at_reason && debugger->finder.reasons.count) &&
           history->work < history->work_limit) {
        history_advance(history, until);
        session_attend(debugger);
    }
}

// One stretch, of about that much work. If it searches forwards and has a guess, it leaves the machine in a
// state that is good only for history_rewind.
static FastResult run_fast(Debugger *debugger, bool searching, uint64_t until, uint64_t work) {
    StopFinder *finder = &debugger->finder;
    if (!finder_run_fast(finder, searching, work))
        simulation_fail(debugger->simulation, &(Error){"out of memory for the debugger's breakpoints"});
    FastResult result;
    do {
        history_advance_fast(&debugger->history, until);
        result = finder_result(finder);
        if (!session_attend(debugger) || result.is_due)
            until = earlier(until, later(result.paid_by, session_now(debugger)));
    } while (result.clear_until == NEVER && !debugger->quitting && session_now(debugger) < until &&
             !network_has_ended(session_network(debugger)));
    if (result.clear_until == NEVER && !debugger->quitting) history_end_fast(&debugger->history, result.work);
    return result;
}

static uint64_t stretch_work(const Debugger *debugger, uint64_t work_before) {
    uint64_t spacing = history_spacing(&debugger->history);
    return earlier(later(spacing, work_before / SHARE_TO_REPEAT), LONGEST_STRETCH * spacing);
}

// Without searching.
static void go_on_to(Debugger *debugger, uint64_t tick) {
    for (uint64_t work = 0;
         has_fast_engine(debugger) && can_go_on(debugger, tick) && tick - session_now(debugger) > FEW_TICKS;)
        work += run_fast(debugger, false, tick, stretch_work(debugger, work)).work;
    run_slowly(debugger, false, tick, NEVER);
}

static void go_to(Debugger *debugger, uint64_t tick) {
    history_approach(&debugger->history, tick);
    go_on_to(debugger, tick);
}

void run_to(Debugger *debugger, uint64_t tick) {
    finder_begin(&debugger->finder, (StepGoal){0});
    debugger->running = true;
    go_to(debugger, tick);
    debugger->running = false;
}

void run_last_ticks_slowly(Debugger *debugger) {
    const Network *network = session_network(debugger);
    uint64_t now = session_now(debugger), ticks = network->setup.latency + 1,
             first = now - earlier(now, ticks);
    if (debugger->history.slow_since <= first) return;
    history_rewind(&debugger->history, first);
    go_on_to(debugger, first);
    run_slowly(debugger, false, now, NEVER);
}

// Forwards

// Runs fast to just before where the next reason seems to be. A guess may be early, and then the caller's
// slow stretch finds nothing; or late, and then the way there gives a better one. Gives the work that it did.
static uint64_t approach_next_reason(Debugger *debugger) {
    uint64_t target = NEVER, work = 0, all_work = 0;
    history_mark_if_far(&debugger->history);
    while (can_go_on(debugger, target)) {
        uint64_t start = session_now(debugger);
        FastResult result = run_fast(debugger, true, target, stretch_work(debugger, work));
        if (debugger->quitting) break;
        work = result.clear_until == NEVER ? work + result.work : 0;
        all_work += result.work;
        if (result.clear_until == NEVER) {
            finder_accept_stretch(&debugger->finder);
            continue;
        }
        // An ignore count runs out in the order of the bursts, not of time, so late guesses need bisection.
        uint64_t guess = earlier(result.first_guess, target) - 1;
        target = target == NEVER ? guess : (earlier(result.clear_until - 1, guess) + guess) / 2;
        history_rewind(&debugger->history, start);
        go_on_to(debugger, start);
    }
    return all_work;
}

void run_forwards(Debugger *debugger, StepGoal goal) {
    goal.direction = LOOK_FORWARDS;
    finder_begin(&debugger->finder, goal);
    debugger->running = true;
    uint64_t least = history_spacing(&debugger->history) / SLOW_SHARE;
    // A large network begins with one tick only: units that still boot would lose their shared image in more.
    bool is_large =
        goal.kind == GOAL_NONE && setup_processors(&session_network(debugger)->setup) > FEW_PROCESSORS;
    for (uint64_t work = is_large ? 1 : least;;) {
        run_slowly(debugger, true, NEVER, work);
        if (debugger->finder.reasons.count || !can_go_on(debugger, NEVER)) break;
        // Where guesses come thick and prove wrong, slow stretches grow until going back costs little beside
        // them.
        if (can_search_fast(debugger))
            work = approach_next_reason(debugger) > work ? least : later(least, 2 * work);
    }
    debugger->running = false;
}

// Backwards

static bool has_found(const Debugger *debugger) {
    return debugger->finder.reasons.count || debugger->interrupted || debugger->quitting;
}

// Runs fast through these ticks, and gives a guess at the last reason to stop in them, or 0 if there is none.
static uint64_t guess_last_reason(Debugger *debugger, uint64_t start, uint64_t end) {
    go_to(debugger, start);
    if (!can_go_on(debugger, end)) return 0;
    FastResult result = run_fast(debugger, true, end, NEVER);
    if (result.last_guess) return earlier(result.last_guess, end);
    if (result.passed_too_often) return start + (end - start + 1) / 2;
    finder_accept_stretch(&debugger->finder);
    return 0;
}

// Gives the events of the ticks from `start` to before `end`; from `*first` on, if they were too many.
static Buffer collect_events(Debugger *debugger, uint64_t start, uint64_t end, uint64_t *first) {
    StopFinder *finder = &debugger->finder;
    go_to(debugger, start);
    run_slowly(debugger, true, end, NEVER);
    Buffer events = finder->events;
    finder->events = (Buffer){0};
    *first = finder->events_from;
    return events;
}

static bool judge(Debugger *debugger, Buffer *events) {
    StopFinder *finder = &debugger->finder;
    return reasons_judge(
        &finder->reasons,
        &(Judge){session_symbolizer(debugger), &finder->points, &finder->goal, finder->origin}, events);
}

// The reasons found are stores in the first tick of a stretch. The tick before may have led to others.
static void add_arrivals(Debugger *debugger) {
    StopFinder *finder = &debugger->finder;
    uint64_t tick = finder->floor = finder->reasons.tick, first;
    if (tick <= history_oldest(&debugger->history)) return;
    Buffer events = collect_events(debugger, tick - 1, tick, &first);
    judge(debugger, &events);
}

// Looks for the last reason that the ticks from `floor` to before `end` bring about, snapshot by snapshot.
// With a `guess`, the ticks around that one are run slowly first.
static void search_back(Debugger *debugger, uint64_t floor, uint64_t end, uint64_t guess) {
    StopFinder *finder = &debugger->finder;
    uint64_t margin = history_spacing(&debugger->history) / SLOW_SHARE /
                      setup_processors(&session_network(debugger)->setup);
    for (margin = earlier(later(margin, SLOTS), MOST_TICKS_AROUND_GUESS); end > floor && !has_found(debugger);
         guess = 0) {
        uint64_t start = later(floor, history_snapshot_before(&debugger->history, end)), last = end;
        // A fast stretch from tick 0 skips most of the ROM's loading, unseen.
        if (!guess && can_search_fast(debugger) && end > 1) {
            start = later(start, 1);
            guess = guess_last_reason(debugger, start, end);
            if (!guess) {
                end = start;
                continue;
            }
        }
        if (guess) {
            start = later(start, guess - earlier(guess, margin));
            last = earlier(end, guess + margin);
            margin = earlier(2 * margin, LAST_TICK);
        }
        uint64_t first;
        Buffer events = collect_events(debugger, start, last, &first);
        search_back(debugger, last, end, 0);
        if (has_found(debugger)) events.size = 0;
        if (judge(debugger, &events) && finder->reasons.tick == first) add_arrivals(debugger);
        end = first;
    }
}

typedef struct Present {
    const Debugger *debugger;
    uint32_t ip;
    bool runs;
} Present;

static Present present_of(const Debugger *debugger) {
    const Thread *thread = thread_id_find(session_network(debugger), debugger->finder.goal.thread);
    return (Present){debugger, thread->ip, thread->state == THREAD_RUNNING};
}

// Whether the goal's thread has yet to get where it was. The count of instructions alone does not tell: it
// belongs to the slot, so a thread begins with that at which the last one ended.
static bool is_before_present(const void *context) {
    const Present *present = context;
    if (finder_is_before_goal(&present->debugger->finder)) return true;
    Present then = present_of(present->debugger);
    return present->runs && (!then.runs || then.ip != present->ip);
}

void run_backwards(Debugger *debugger, StepGoal goal) {
    History *history = &debugger->history;
    StopFinder *finder = &debugger->finder;
    uint64_t end = session_now(debugger);
    goal.direction = LOOK_BACKWARDS;
    finder_begin(finder, goal);
    finder->floor =
        later(history_oldest(history), end >= debugger->program_start ? debugger->program_start : 0);
    debugger->running = true;
    if (goal.kind != GOAL_NONE) {
        Present present = present_of(debugger);
        end = history_bisect(history, is_before_present, &present);
    }
    // The last tick is run slowly, because what it brings about is the present and does not count.
    search_back(debugger, later(history_oldest(history) + 1, finder->floor) - 1, end, end);
    if (!debugger->interrupted) go_to(debugger, finder->reasons.count ? finder->reasons.tick : finder->floor);
    if (session_now(debugger) != finder->reasons.tick) finder->reasons = (StopReasons){.backwards = true};
    debugger->running = false;
}
