#include "sim/cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "sim/cli/console.h"
#include "sim/cli/debugging.h"
#include "sim/cli/exit_report.h"
#include "sim/cli/host_ranks.h"
#include "sim/cli/options.h"
#include "sim/host/sockets/sockets.h"
#include "sim/observe/formats/stats.h"
#include "support/os/clock.h"

typedef struct Run {
    SimOptions options;
    Console console;
    Simulation simulation;
    Sockets *sockets;
    Debugging debugging;
} Run;

static int print_help_or_version(Run *run) {
    Buffer text = {0};
    if (run->options.help)
        sim_options_append_help(&text);
    else
        buffer_printf(&text, "nopsim %s\n", NOPSIM_VERSION);
    bool done = run->console.silent || descriptor_write(STDOUT_FILENO, text.data, text.size);
    if (!done) console_printf(&run->console, "nopsim: standard output: cannot write: %s\n", strerror(errno));
    buffer_free(&text);
    return done ? 0 : STATUS_HOST_FAILED;
}

// Gives 0, or the status with which the run ends.
static int connect_links(Run *run, Error *error) {
    HostIo *host_io = &run->simulation.host_io;
    if (!run->options.sockets.first_port) return 0;
    if (host_io->cluster) {
        error_format(error, "sockets are for nopsim, not for nopsim-mpi");
        return STATUS_USAGE;
    }
    run->sockets = sockets_connect(&run->options.sockets, run->options.settings.latency, host_io, error);
    if (!run->sockets) return console_signal() ? STATUS_AFTER_SIGNAL + console_signal() : STATUS_HOST_FAILED;
    host_io->outside = sockets_external_links(run->sockets);
    return 0;
}

static bool prepare(Run *run, Exchange *cluster, Error *error) {
    Simulation *simulation = &run->simulation;
    HostIo host_io = debugging_host_io(&run->debugging);
    host_io.cluster = cluster;
    if (!simulation_load(simulation, &run->options.settings, &host_io, error)) return false;
    if (!sim_options_check_outputs(&run->options, &simulation->symbolizer, error)) return false;
    return debugging_open(&run->debugging, &run->options, error);
}

static int start(Run *run, Exchange *cluster, Error *error) {
    if (!host_ranks_succeeded(cluster, prepare(run, cluster, error), error)) return STATUS_USAGE;
    int status = connect_links(run, error);
    if (status) return status;
    if (run->debugging.debugger) debugger_attach(run->debugging.debugger);
    return host_ranks_succeeded(cluster, simulation_start(&run->simulation, error), error) ? 0 : STATUS_USAGE;
}

static bool lost_trace(const Run *run) {
    return run->console.errors_lost && trace_is_wanted(run->options.settings.reports.trace);
}

static void run_to_end(Run *run) {
    Simulation *simulation = &run->simulation;
    while (simulation_advance(simulation, NEVER)) {
        if (console_signal() || run->console.reader_left || lost_trace(run))
            network_abort(simulation->network);
        console_show_progress(&run->console, simulation->network);
    }
    console_clear_progress(&run->console);
    if (simulation->network->run.state == NETWORK_ABORTED && !console_signal() && !run->console.reader_left)
        simulation_fail(simulation,
                        &(Error){"another rank was told to stop"}); // unless there is a known cause
}

static void explain_ending(Run *run) {
    if (!run->options.debug || console_signal()) exit_report_write(&run->console, &run->simulation);
    if (!run->options.settings.init && !run->simulation.host_io.outside)
        console_say(
            &run->console,
            "nopsim: no unit was given code, so all of them wait in the boot ROM.\n"
            "Give some with --init program.nop (from nopas or nopcc) or --init program.s; see --help.\n");
}

static int report_stats(Run *run, int status) {
    if (!run->options.settings.reports.stats) return status;
    Stats stats = stats_of(run->simulation.network, status,
                           (double)(clock_now() - run->console.started) / (double)SECOND);
    reports_filter_stats(run->simulation.reports, &stats);
    Error error;
    if (!run->options.stats_path) {
        Buffer text = {0};
        stats_append_text(&stats, &text);
        console_say(&run->console, buffer_text(&text));
        buffer_free(&text);
    } else if (simulation_is_root(&run->simulation) &&
               !stats_write_json(&stats, run->options.stats_path, &error)) {
        console_printf(&run->console, "nopsim: %s\n", error.message);
        return STATUS_HOST_FAILED;
    }
    return status;
}

static int simulate(Run *run) {
    bool commands_failed = run->options.debug && !debugger_run(run->debugging.debugger);
    if (!run->options.debug) run_to_end(run);
    int status = simulation_finish(&run->simulation);
    if (commands_failed) status = STATUS_USAGE;
    explain_ending(run);
    if (run->console.reader_left) status = STATUS_AFTER_SIGNAL + SIGPIPE;
    if (console_signal() && (run->simulation.network->run.state == NETWORK_ABORTED || run->simulation.failed))
        status = STATUS_AFTER_SIGNAL + console_signal();
    status = report_stats(run, reports_write(run->simulation.reports, status));
    // A lost warning must not hide how the run ended, but a run whose output was lost is no success.
    bool is_lost = run->console.errors_lost && (status == 0 || lost_trace(run)) && !run->console.reader_left;
    if (is_lost && !console_signal()) status = STATUS_HOST_FAILED;
    return status;
}

static NopsimMain run_for_editor;

static int run_nopsim(int argc, char **argv, Exchange *cluster, Dap *dap) {
    Run run = {0};
    Error error;
    console_open(&run.console, cluster && cluster->host_rank > 0);
    run.debugging = (Debugging){.console = &run.console, .simulation = &run.simulation, .dap = dap};
    if (dap) run.console.redirect = dap_message_sink(dap);
    if (!host_ranks_succeeded(cluster, sim_options_parse(&run.options, argc, argv, &error), &error)) {
        console_printf(&run.console, "nopsim: %s\nTry 'nopsim --help'.\n", error.message);
        return STATUS_USAGE;
    }
    if (run.options.help || run.options.version) return print_help_or_version(&run);
    run.options.debug |= dap || run.options.dap; // which a cluster refuses
    if (run.options.dap && !dap && !cluster)
        return debugging_serve_editor(&run.console, argc, run_for_editor);
    int status = start(&run, cluster, &error);
    if (status == 0)
        status = simulate(&run);
    else if (*error.message)
        console_printf(&run.console, "nopsim: %s\n", error.message);
    if (console_signal() && (status == STATUS_USAGE || status == STATUS_HOST_FAILED))
        status = STATUS_AFTER_SIGNAL + console_signal();
    debugger_free(run.debugging.debugger);
    sockets_close(run.sockets);
    simulation_free(&run.simulation);
    return status;
}

static int run_for_editor(int argc, char **argv, Dap *dap) {
    return run_nopsim(argc, argv, NULL, dap);
}

int cli_main(int argc, char **argv, Exchange *cluster) {
    return run_nopsim(argc, argv, cluster, NULL);
}
