#include "sim/cli/exit_report.h"

#include <inttypes.h>

#include "sim/observe/deadlock/deadlock.h"

enum { THREADS_AT_INTERRUPT = THREADS, THREADS_AT_LIMIT = 6 };

static bool on_any_rank(const Simulation *simulation, bool holds) {
    Exchange *cluster = simulation->surroundings.cluster;
    return cluster ? !cluster->agree(cluster, !holds) : holds;
}

void ending_explain(Console *console, Simulation *simulation) {
    Network *network = simulation->network;
    const Course *course = &network->course;
    if (on_any_rank(simulation, console->reader_left)) return;
    Buffer text = {0};
    if (on_any_rank(simulation, course->state == NETWORK_ABORTED && console_signal())) {
        buffer_printf(&text, "nopsim: interrupted at tick %" PRIu64 "\n", course->now);
        deadlock_append_threads(&text, network, &simulation->atlas, THREADS_AT_INTERRUPT);
    } else if (course->state == NETWORK_AT_LIMIT) {
        buffer_printf(&text, "nopsim: stopped by --max-ticks after %" PRIu64 " ticks\n", course->now);
        deadlock_append_threads(&text, network, &simulation->atlas, THREADS_AT_LIMIT);
    } else if (on_any_rank(simulation, simulation->deadlocked)) {
        buffer_printf(&text, "nopsim: deadlock after %" PRIu64 " ticks\n", course->now);
        deadlock_append_report(&text, network, &simulation->atlas);
    }
    voice_flush(&simulation->surroundings.voice, &text);
    buffer_free(&text);
}
