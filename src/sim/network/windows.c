#include "sim/network/windows.h"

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

static Summary exchange_with_others(Exchange *exchange, Partition *partition, uint32_t news) {
    Mail *mail = &partition->mail;
    mail->summary = partition_summarise(partition, news);
    exchange->swap(exchange, partition->number, mail);
    if (!(mail->summary.news & NEWS_OUT_OF_MEMORY)) partition_deliver(partition, &mail->incoming);
    return mail->summary;
}

static Summary exchange_among(Partition *partitions, unsigned count, uint32_t news) {
    Summary all = partition_summarise(&partitions[0], news);
    for (unsigned i = 1; i < count; i++) {
        Summary part = partition_summarise(&partitions[i], news);
        summary_merge(&all, &part);
    }
    if ((all.news & (NEWS_IN_TRANSIT | NEWS_OUT_OF_MEMORY)) != NEWS_IN_TRANSIT) return all;
    for (unsigned from = 0; from < count; from++)
        for (unsigned to = 0; to < count; to++)
            if (partitions[from].mail.outgoing[to].size)
                partition_deliver(&partitions[to], &partitions[from].mail.outgoing[to]);
    return all;
}

Course windows_run(Network *network, unsigned first, unsigned count) {
    Partition *partitions = &network->partitions[first];
    Course course = network->course;
    uint64_t horizon = earlier(network->until, network->setup.max_ticks);
    uint64_t slice_end = clock_now() + (network->setup.outside_links ? OUTSIDE_SLICE : SLICE),
             clock_read_at = 0;
    for (uint32_t news = 0;;) {
        if (first == 0) news |= network->news;
        course.summary = count == network->exchange->size
                             ? exchange_among(partitions, count, news)
                             : exchange_with_others(network->exchange, partitions, news);
        uint64_t limit = limit_of(&network->setup, course.summary.halt);
        uint64_t start = course.now < DORMANT_TICKS ? course.now : later(course.now, course.summary.next);
        if (should_stop(network, &course, start, limit)) return course;
        if (start >= limit) continue;

        uint64_t end = earlier(start + network->window, earlier(limit, network->until)), visits = 0;
        for (Partition *partition = partitions; partition < partitions + count; partition++) {
            if (start == 0) partition_skip_loading(partition, horizon);
            course.now = partition_run(partition, start, end, horizon);
            if (partition->board.journal.size > FULL_JOURNAL) news |= NEWS_PAUSE;
            visits += partition->visits;
        }
        course.windows++;
        if (partitions->board.alone || visits - clock_read_at >= VISITS_BETWEEN_CLOCK_READINGS) {
            clock_read_at = visits;
            if (clock_now() > slice_end) news |= NEWS_PAUSE;
        }
    }
}
