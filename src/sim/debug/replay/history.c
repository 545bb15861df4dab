#include "sim/debug/replay/history.h"

#include <string.h>

#include "sim/network/snapshot.h"
#include "support/assert.h"
#include "support/os/resources.h"

enum { NEAR_SHARE = 4 }; // of the spacing: replaying that much costs less than a snapshot

typedef struct Mark {
    uint64_t tick, slow_since;
    uint64_t progress; // instructions and tokens so far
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

uint64_t history_snapshot_before(const History *history, uint64_t tick) {
    ASSERT(tick > history_oldest(history));
    return mark_at(history, marks_up_to(history, tick - 1) - 1)->tick;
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
static size_t least_needed_mark(const History *history, uint64_t present) {
    size_t best = 1;
    double least = 0;
    for (size_t i = 1; i + 1 < history_snapshot_count(history); i++) {
        const Mark *mark = mark_at(history, i);
        uint64_t distance = later(mark->progress, present) - earlier(mark->progress, present);
        double loss =
            (double)(mark[1].progress - mark[-1].progress) / (double)(distance + history->limits.spacing);
        if (i > 1 && loss >= least) continue;
        best = i;
        least = loss;
    }
    return best;
}

static void keep_within_limits(History *history, uint64_t present) {
    const HistoryLimits *limits = &history->limits;
    while (history_snapshot_count(history) > 2 && (history_snapshot_count(history) > limits->snapshots ||
                                                   history->snapshot_bytes > limits->snapshot_bytes))
        remove_mark(history, least_needed_mark(history, present));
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
    history->work_at_mark = history->work;
    if (index && mark_at(history, index - 1)->tick == history_now(history)) return;
    if (!buffer_reserve(&history->marks, sizeof(Mark))) return;
    Snapshot *snapshot =
        snapshot_take(history->simulation->network, index ? mark_at(history, index - 1)->snapshot : NULL,
                      &history->snapshot_bytes);
    if (!snapshot) return;
    Mark *mark = mark_at(history, index);
    memmove(mark + 1, mark, history->marks.size - index * sizeof *mark);
    history->marks.size += sizeof *mark;
    Counters counters = network_counters(history->simulation->network);
    *mark = (Mark){history_now(history), history->slow_since, counters.instructions + counters.tokens,
                   history->log.next, snapshot};
    keep_within_limits(history, mark->progress);
}

uint64_t history_spacing(const History *history) {
    size_t count = marks_up_to(history, history_now(history));
    return later(history->limits.spacing, count ? history->limits.work_per_page *
                                                      snapshot_extent(mark_at(history, count - 1)->snapshot)
                                                : 0);
}

static void mark_after(History *history, uint64_t work) {
    if (history_is_reversible(history) && history->work - history->work_at_mark >= work) add_mark(history);
}

void history_mark_if_far(History *history) {
    mark_after(history, history_spacing(history) / NEAR_SHARE);
}

HistoryLimits history_usual_limits(void) {
    return (HistoryLimits){.snapshots = 512,
                           .snapshot_bytes = (size_t)earlier(1024 * MEBIBYTE, resources_free_memory() / 4),
                           .log_bytes = 32 * MEBIBYTE,
                           .spacing = 1 << 19,
                           .work_per_page = 64};
}

void history_open(History *history, Simulation *simulation, Observer *own, HistoryLimits limits) {
    *history = (History){.simulation = simulation,
                         .limits = limits,
                         .own = own,
                         .others = simulation->observers,
                         .work_limit = NEVER};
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
}

void history_cut_short(History *history, uint64_t tick) {
    __atomic_store_n(&history->simulation->unheard_from, tick, __ATOMIC_RELAXED);
}

// What the lines did in ticks that were cut short stays in the log, and so is not done twice.
static void run_live(History *history, uint64_t until) {
    Simulation *simulation = history->simulation;
    replay_log_resume(&history->log, simulation->network);
    simulation_advance(simulation, until);
    if (replay_log_has_failed(&history->log))
        simulation_fail(simulation, &(Error){"out of memory for the debugger's record of input"});
    else if (!simulation->unheard_from)
        replay_log_note_retry(&history->log, simulation->network);
    history->frontier =
        earlier(history_now(history), simulation->unheard_from ? simulation->unheard_from : NEVER);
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

void history_advance_fast(History *history, uint64_t until) {
    history->replaying = history_now(history) < history->frontier;
    history->own->next = history->replaying ? NULL : history->others;
    (history->replaying ? replay : run_live)(history, until);
}

static void end_stretch(History *history, uint64_t start) {
    // This runs no tick, but finds out whether any is left.
    (history->replaying ? replay : run_live)(history, history_now(history));
    if (history->simulation->failed) return;
    if (!history_is_reversible(history)) replay_log_forget_before(&history->log, history->log.next);
    if (marks_up_to(history, history_now(history)) > marks_up_to(history, start))
        history->work_at_mark = history->work;
    mark_after(history, history_spacing(history));
}

void history_advance(History *history, uint64_t until) {
    uint64_t start = history_now(history);
    history->next_pause = earlier(history->work_limit, history->work_at_mark + history_spacing(history));
    history_advance_fast(history, until);
    end_stretch(history, start);
}

void history_end_fast(History *history, uint64_t work) {
    history->work += work;
    history->slow_since = history_now(history);
    end_stretch(history, history_now(history));
}

static void mark_way_back(History *history) {
    if (history_now(history) == history->frontier) add_mark(history);
}

static void restore(History *history, const Mark *mark) {
    snapshot_restore(history->simulation->network, mark->snapshot);
    history->simulation->unheard_from = 0;
    history->slow_since = mark->slow_since;
    history->work_at_mark = history->work;
    history->log.next = mark->place;
    replay_log_intervene(&history->log, history->simulation->network);
}

void history_rewind(History *history, uint64_t tick) {
    restore(history, mark_at(history, later(marks_up_to(history, tick), 1) - 1));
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

void history_close(History *history) {
    history->own->next = history->others;
}

void history_change(History *history, Change change) {
    history->frontier = history_now(history);
    keep_marks(history, marks_up_to(history, history->frontier));
    replay_log_change(&history->log, history->simulation->network, change);
}
