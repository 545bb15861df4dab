#include "cli/cli.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/request.h"
#include "observe/stats.h"
#include "support/clock.h"

enum { STATUS_AFTER_SIGNAL = 128 };

typedef struct Run {
    Request request;
    Console console;
    Simulation simulation;
    Trace trace;
} Run;

static int print_help_or_version(Run *run) {
    Buffer text = {0};
    if (run->request.help)
        request_append_help(&text);
    else
        buffer_printf(&text, "nopsim %s\n", NOPSIM_VERSION);
    bool done =
        run->console.silent || descriptor_write(STDOUT_FILENO, text.data, text.size) || errno == EPIPE;
    if (!done) console_printf(&run->console, "nopsim: standard output: cannot write: %s\n", strerror(errno));
    buffer_free(&text);
    return done ? 0 : STATUS_HOST_FAILED;
}

static bool prepare(Run *run, Exchange *cluster, Error *error) {
    Simulation *simulation = &run->simulation;
    Surroundings surroundings = console_surroundings(&run->console);
    surroundings.cluster = cluster;
    if (!simulation_load(simulation, &run->request.settings, &surroundings, error)) return false;
    run->trace = (Trace){.masks = run->request.trace,
                         .filter = &run->request.filter,
                         .atlas = &simulation->atlas,
                         .in_network = simulation_is_network(simulation),
                         .voice = surroundings.voice};
    simulation_observe(simulation, trace_observer(&run->trace));
    return simulation_start(simulation, error);
}

static void run_to_end(Run *run) {
    Simulation *simulation = &run->simulation;
    while (simulation_advance(simulation, NEVER)) {
        trace_flush(&run->trace);
        if (console_signal() || run->console.reader_left) network_abort(simulation->network);
        console_show_progress(&run->console, simulation->network);
    }
    trace_flush(&run->trace);
    console_clear_progress(&run->console);
}

static void explain_ending(Run *run) {
    const Course *course = &run->simulation.network->course;
    if (run->console.reader_left) return;
    if (course->state == NETWORK_ABORTED && console_signal())
        console_printf(&run->console, "nopsim: interrupted at tick %" PRIu64 "\n", course->now);
    if (course->state == NETWORK_AT_LIMIT)
        console_printf(&run->console, "nopsim: stopped by --max-ticks after %" PRIu64 " ticks\n",
                       course->now);
    if (run->simulation.deadlocked)
        console_printf(&run->console, "nopsim: deadlock after %" PRIu64 " ticks\n", course->now);
    if (!run->request.settings.init && !run->simulation.surroundings.outside)
        console_say(
            &run->console,
            "nopsim: no unit was given code, so all of them wait in the boot ROM.\n"
            "Give some with --init program.nop (from nopas or nopcc) or --init program.s; see --help.\n");
}

static int report_stats(Run *run, int status) {
    if (!run->request.stats) return status;
    Stats stats = stats_of(run->simulation.network, status,
                           (double)(clock_now() - run->console.started) / (double)SECOND);
    Error error;
    if (!run->request.stats_path) {
        Buffer text = {0};
        stats_append_text(&stats, &text);
        console_say(&run->console, buffer_text(&text));
        buffer_free(&text);
    } else if (simulation_is_root(&run->simulation) &&
               !stats_write_json(&stats, run->request.stats_path, &error)) {
        console_printf(&run->console, "nopsim: %s\n", error.message);
        return STATUS_HOST_FAILED;
    }
    return status;
}

static int simulate(Run *run) {
    run_to_end(run);
    int status = simulation_finish(&run->simulation);
    explain_ending(run);
    if (run->console.reader_left) status = STATUS_AFTER_SIGNAL + SIGPIPE;
    if (console_signal() && run->simulation.network->course.state == NETWORK_ABORTED)
        status = STATUS_AFTER_SIGNAL + console_signal();
    return report_stats(run, status);
}

int cli_main(int argc, char **argv, Exchange *cluster) {
    Run run = {0};
    Error error;
    console_open(&run.console, cluster && cluster->rank > 0);
    if (!request_parse(&run.request, argc, argv, &error)) {
        console_printf(&run.console, "nopsim: %s\nTry 'nopsim --help'.\n", error.message);
        return STATUS_USAGE;
    }
    if (run.request.help || run.request.version) return print_help_or_version(&run);
    int status = STATUS_USAGE;
    if (prepare(&run, cluster, &error))
        status = simulate(&run);
    else
        console_printf(&run.console, "nopsim: %s\n", error.message);
    trace_free(&run.trace);
    simulation_free(&run.simulation);
    return status;
}
