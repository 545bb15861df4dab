#include "sim/debug/replay/history.h"

#include <string.h>

#include "sim/network/snapshot.h"
#include "support/resources.h"

enum { WORK_PER_PAGE = 2 }; // between snapshots of a large machine, so that they take a small share of time

typedef struct Mark {
    uint64_t tick, work;
    ReplayPosition place;
    Snapshot *snapshot;
} Mark;

static Mark *mark_at(const History *history, size_t index) {
    return (Mark *)history->marks.data + index;
}

size_t history_snapshot_count(const History *history) {
    return BUFFER_COUNT(&history->marks, Mark);
}

uint64_t history_oldest(const History *history) {
    return history_is_reversible(history) ? mark_at(history, 0)->tick : history_now(history);
}

static size_t marks_up_to(const History *history, uint64_t tick) {
    size_t count = history_snapshot_count(history);
    while (count && mark_at(history, count - 1)->tick > tick) count--;
    return count;
}

static void remove_mark(History *history, size_t index) {
    Mark *mark = mark_at(history, index);
    snapshot_free(mark->snapshot, &history->snapshot_bytes);
    history->marks.size -= sizeof *mark;
    memmove(mark, mark + 1, history->marks.size - index * sizeof *mark);
}

static void keep_marks(History *history, size_t count) {
    while (history_snapshot_count(history) > count) remove_mark(history, history_snapshot_count(history) - 1);
}

// The one that leaves the smallest gap for its distance from the present. So gaps grow with that distance.
static size_t least_needed_mark(const History *history) {
    size_t best = 1;
    double least = 0;
    for (size_t i = 1; i + 1 < history_snapshot_count(history); i++) {
        const Mark *mark = mark_at(history, i);
        uint64_t distance = later(mark->work, history->work) - earlier(mark->work, history->work);
        double loss = (double)(mark[1].work - mark[-1].work) / (double)(distance + history->limits.spacing);
        if (i > 1 && loss >= least) continue;
        best = i;
        least = loss;
    }
    return best;
}

static void keep_within_limits(History *history) {
    const HistoryLimits *limits = &history->limits;
    while (history_snapshot_count(history) > 2 && (history_snapshot_count(history) > limits->snapshots ||
                                                   history->snapshot_bytes > limits->snapshot_bytes))
        remove_mark(history, least_needed_mark(history));
    ReplayLog *log = &history->log;
    if (replay_log_bytes_from(log, log->first) <= limits->log_bytes) return;
    while (marks_up_to(history, history_now(history)) > 1 &&
           replay_log_bytes_from(log, mark_at(history, 0)->place) > limits->log_bytes / 2)
        remove_mark(history, 0);
    replay_log_forget_before(log, mark_at(history, 0)->place);
}

// Without memory for a snapshot, replays are only longer.
static void add_mark(History *history) {
    size_t index = marks_up_to(history, history_now(history));
    if (index && mark_at(history, index - 1)->tick == history_now(history)) return;
    if (!buffer_reserve(&history->marks, sizeof(Mark))) return;
    Snapshot *snapshot =
        snapshot_take(history->simulation->network, index ? mark_at(history, index - 1)->snapshot : NULL,
                      &history->snapshot_bytes);
    if (!snapshot) return;
    Mark *mark = mark_at(history, index);
    memmove(mark + 1, mark, history->marks.size - index * sizeof *mark);
    history->marks.size += sizeof *mark;
    *mark = (Mark){history_now(history), history->work, history->log.next, snapshot};
    keep_within_limits(history);
}

static void mark_if_due(History *history) {
    const Mark *last = mark_at(history, marks_up_to(history, history_now(history)) - 1);
    uint64_t spacing = later(history->limits.spacing, WORK_PER_PAGE * snapshot_extent(last->snapshot));
    history->next_mark = last->work + spacing;
    if (history->work < history->next_mark) return;
    add_mark(history);
    history->next_mark = history->work + spacing;
}

HistoryLimits history_usual_limits(void) {
    return (HistoryLimits){.snapshots = 512,
                           .snapshot_bytes = (size_t)earlier(1024 * MEBIBYTE, resources_free_memory() / 4),
                           .log_bytes = 32 * MEBIBYTE,
                           .spacing = 1 << 17};
}

void history_open(History *history, Simulation *simulation, Observer *own, HistoryLimits limits) {
    *history =
        (History){.simulation = simulation, .limits = limits, .own = own, .others = simulation->observers};
    simulation->peripherals = replay_log_open(&history->log, simulation->peripherals);
    own->in_tick_order = true;
    simulation_observe(simulation, own);
}

void history_free(History *history) {
    keep_marks(history, 0);
    buffer_free(&history->marks);
    replay_log_free(&history->log);
}

void history_begin(History *history) {
    if (!history->simulation->host_io.outside) add_mark(history);
    if (history_is_reversible(history)) mark_if_due(history);
}

static void run_live(History *history, uint64_t until) {
    replay_log_resume(&history->log, history->simulation->network);
    simulation_advance(history->simulation, until);
    if (replay_log_has_failed(&history->log))
        simulation_fail(history->simulation, &(Error){"out of memory for the debugger's record of input"});
    else
        replay_log_note_retry(&history->log, history->simulation->network);
    history->frontier = history_now(history);
}

static void drop_entry(UNUSED void *context, UNUSED const Entry *entry) {}

// A replay stops at the frontier as the live run did, so the bytes that line 1 gives up there are dropped
// too.
static void replay(History *history, uint64_t until) {
    Network *network = history->simulation->network;
    network_run(network, earlier(until, earlier(history->frontier, replay_log_next_tick(&history->log))));
    network_skip_wait(network);
    network_drain(network, drop_entry, NULL);
    replay_log_intervene(&history->log, network);
}

void history_advance(History *history, uint64_t until) {
    bool replaying = history_now(history) < history->frontier;
    history->own->next = replaying ? NULL : history->others;
    void (*run)(History *, uint64_t) = replaying ? replay : run_live;
    run(history, until);
    run(history, history_now(history)); // runs no tick, but finds out whether any is left
    if (history->simulation->failed) return;
    if (history_is_reversible(history))
        mark_if_due(history);
    else
        replay_log_forget_before(&history->log, history->log.next);
}

static void mark_way_back(History *history) {
    if (history_now(history) == history->frontier) add_mark(history);
}

static void restore(History *history, const Mark *mark) {
    snapshot_restore(history->simulation->network, mark->snapshot);
    history->work = mark->work;
    history->log.next = mark->place;
    replay_log_intervene(&history->log, history->simulation->network);
    mark_if_due(history);
}

void history_approach(History *history, uint64_t tick) {
    uint64_t now = history_now(history);
    if (!history_is_reversible(history)) return;
    if (tick < now) mark_way_back(history);
    const Mark *mark = mark_at(history, later(marks_up_to(history, tick), 1) - 1);
    if (tick < now || mark->tick > now) restore(history, mark);
}

// The latest snapshot is tried first, because that is nearly always the answer.
uint64_t history_bisect(History *history, bool (*is_early)(const void *context), const void *context) {
    uint64_t found = history_now(history);
    mark_way_back(history);
    for (size_t low = 0, high = marks_up_to(history, found - 1), middle = high - 1; low < high;
         middle = (low + high) / 2) {
        restore(history, mark_at(history, middle));
        if (is_early(context)) {
            low = middle + 1;
        } else {
            high = middle;
            found = history_now(history);
        }
    }
    return found;
}

void history_catch_up(History *history) {
    history_approach(history, history->frontier);
    while (history_now(history) < history->frontier && !network_has_ended(history->simulation->network))
        history_advance(history, history->frontier);
    history->own->next = history->others;
}

void history_change(History *history, Change change) {
    history->frontier = history_now(history);
    keep_marks(history, marks_up_to(history, history->frontier));
    replay_log_change(&history->log, history->simulation->network, change);
}
