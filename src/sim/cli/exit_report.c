#include "sim/cli/exit_report.h"

#include <inttypes.h>

#include "sim/observe/deadlock/deadlock.h"

enum { THREADS_AT_INTERRUPT = THREADS, THREADS_AT_LIMIT = 6 };

void exit_report_write(Console *console, Simulation *simulation) {
    Network *network = simulation->network;
    const RunState *run = &network->run;
    if (simulation_on_any_host_rank(simulation, console->reader_left)) return;
    Buffer text = {0};
    if (simulation_on_any_host_rank(simulation, run->state == NETWORK_ABORTED && console_signal())) {
        buffer_printf(&text, "nopsim: interrupted at tick %" PRIu64 "\n", run->now);
        deadlock_append_threads(&text, network, &simulation->symbolizer, THREADS_AT_INTERRUPT);
    } else if (run->state == NETWORK_AT_LIMIT) {
        buffer_printf(&text, "nopsim: stopped by --max-ticks after %" PRIu64 " ticks\n", run->now);
        deadlock_append_threads(&text, network, &simulation->symbolizer, THREADS_AT_LIMIT);
    } else {
        simulation_explain_failure(simulation);
    }
    message_sink_flush(&simulation->host_io.message_sink, &text);
    buffer_free(&text);
}
