#include "sim/cli/exit_report.h"

#include <inttypes.h>

#include "sim/observe/deadlock/deadlock.h"

enum { THREADS_AT_INTERRUPT = THREADS, THREADS_AT_LIMIT = 6 };

static bool on_any_rank(const Simulation *simulation, bool holds) {
    Exchange *cluster = simulation->host_io.cluster;
    return cluster ? !cluster->agree(cluster, !holds) : holds;
}

void exit_report_write(Console *console, Simulation *simulation) {
    Network *network = simulation->network;
    const RunState *run = &network->run;
    if (on_any_rank(simulation, console->reader_left)) return;
    Buffer text = {0};
    if (on_any_rank(simulation, run->state == NETWORK_ABORTED && console_signal())) {
        buffer_printf(&text, "nopsim: interrupted at tick %" PRIu64 "\n", run->now);
        deadlock_append_threads(&text, network, &simulation->symbolizer, THREADS_AT_INTERRUPT);
    } else if (run->state == NETWORK_AT_LIMIT) {
        buffer_printf(&text, "nopsim: stopped by --max-ticks after %" PRIu64 " ticks\n", run->now);
        deadlock_append_threads(&text, network, &simulation->symbolizer, THREADS_AT_LIMIT);
    } else if (on_any_rank(simulation, simulation->deadlocked)) {
        buffer_printf(&text, "nopsim: deadlock after %" PRIu64 " ticks\n", run->now);
        deadlock_append_report(&text, network, &simulation->symbolizer);
    }
    message_sink_flush(&simulation->host_io.message_sink, &text);
    buffer_free(&text);
}
