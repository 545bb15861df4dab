#include "network/windows.h"

#include "support/clock.h"

#define SLICE (10 * MILLISECOND)
#define OUTSIDE_SLICE (MILLISECOND / 20) // other simulators may be waiting for an answer

enum { FULL_JOURNAL = 1 << 20, VISITS_BETWEEN_CLOCK_READINGS = 32 };

// The tick before which the run must end.
static uint64_t limit_of(const NetworkSetup *setup, Halt halt) {
    if (halt.tick == NEVER) return setup->max_ticks;
    return earlier(setup->max_ticks, halt.tick + (setup_processors(setup) > 1 ? setup->latency : 1));
}

static bool stop(Course *course, NetworkState state, uint64_t now) {
    course->state = state;
    course->now = now;
    return true;
}

// Whether a jump to `target` must wait for real time. Short ones are collected first.
static bool must_wait(const Network *network, Course *course, uint64_t target) {
    if ((course->summary.news & (NEWS_LISTENING | NEWS_BUSY)) != NEWS_LISTENING) return false;
    if (course->summary.halt.tick != NEVER || target <= course->now) return false;
    course->idle_until = target;
    if (course->idle_owed + (target - course->now) > network->setup.idle_quantum) return true;
    course->idle_owed += target - course->now;
    course->now = target;
    return false;
}

// Decides whether the partitions return instead of running a window from `start`.
static bool should_stop(const Network *network, Course *course, uint64_t start, uint64_t limit) {
    const Summary *summary = &course->summary;
    bool halted = summary->halt.tick != NEVER;
    if (summary->news & NEWS_OUT_OF_MEMORY) return stop(course, NETWORK_OUT_OF_MEMORY, course->now);
    if (summary->news & NEWS_ABORT) return stop(course, NETWORK_ABORTED, course->now);
    if (summary->news & NEWS_PAUSE) return stop(course, NETWORK_PAUSED, course->now);
    if (start == NEVER && !halted && !(summary->news & NEWS_LISTENING))
        return stop(course, NETWORK_QUIET, later(summary->activity, DORMANT_TICKS));
    if (must_wait(network, course, earlier(start, earlier(limit, network->until))))
        return stop(course, NETWORK_WAITING, course->now);
    if (network->until < limit)
        return start >= network->until && stop(course, NETWORK_PAUSED, later(course->now, network->until));
    if (start < limit || summary->news & NEWS_IN_TRANSIT)
        return false; // a credit may turn out to wake nobody
    return stop(course, halted ? NETWORK_HALTED : NETWORK_AT_LIMIT, limit);
}

Course windows_run(Network *network, unsigned member) {
    Partition *partition = &network->partitions[member];
    Course course = network->course;
    uint64_t horizon = earlier(network->until, network->setup.max_ticks);
    uint64_t slice_end = clock_now() + (network->setup.outside_links ? OUTSIDE_SLICE : SLICE),
             clock_read_at = partition->visits;
    for (uint32_t news = 0;;) {
        if (member == 0) news |= network->news;
        course.summary = partition_exchange(partition, network->exchange, news);
        uint64_t limit = limit_of(&network->setup, course.summary.halt);
        uint64_t start = course.now < DORMANT_TICKS ? course.now : later(course.now, course.summary.next);
        if (should_stop(network, &course, start, limit)) return course;
        if (start >= limit) continue;
        if (start == 0) partition_skip_loading(partition, horizon);
        course.now = partition_run(partition,
                                   earlier(start + network->window, earlier(limit, network->until)), horizon);

        if (partition->board.journal.size > FULL_JOURNAL) news |= NEWS_PAUSE;
        if (partition->board.alone || partition->visits - clock_read_at >= VISITS_BETWEEN_CLOCK_READINGS) {
            clock_read_at = partition->visits;
            if (clock_now() > slice_end) news |= NEWS_PAUSE;
        }
    }
}
