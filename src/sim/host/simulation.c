#include "sim/host/simulation.h"

#include <inttypes.h>

#include "sim/host/cut_off.h"
#include "sim/observe/deadlock/deadlock.h"
#include "support/os/clock.h"

#define LONGEST_SLEEP (3600 * SECOND)
#define MOST_OVERSLEPT (20 * MILLISECOND)

void simulation_fail(Simulation *simulation, const Error *error) {
    if (!simulation->failed && *error->message)
        buffer_printf(&simulation->text, "nopsim: %s\n", error->message);
    message_sink_flush(&simulation->host_io.message_sink, &simulation->text);
    simulation->failed = true;
    network_abort(simulation->network);
}

static void flush_output(Simulation *simulation) {
    const HostIo *host = &simulation->host_io;
    Error error = {"out of memory for output"};
    if (simulation->output.size && !simulation->output_lost) {
        simulation->output_lost =
            simulation->output.failed ||
            !host->write_output(host->context, simulation->output.data, simulation->output.size, &error);
        if (simulation->output_lost) simulation_fail(simulation, &error);
    }
    simulation->output.size = 0;
}

static void read_entry(void *context, const Entry *entry) {
    Simulation *simulation = context;
    if (entry->tick < simulation->heard_before) return;
    if (simulation->unheard_from && entry->tick >= simulation->unheard_from) return;
    if (entry->kind == ENTRY_ERROR_OUTPUT) {
        flush_output(simulation);
        if (simulation->host_io.write_errors)
            simulation->host_io.write_errors(simulation->host_io.context, entry + 1, entry->value);
        return;
    }
    if (entry->kind == ENTRY_OUTPUT) {
        buffer_append(&simulation->output, entry + 1, entry->value);
        return;
    }
    Buffer text = {0};
    warnings_add(&simulation->warnings, entry, &text);
    if (text.size) flush_output(simulation); // on a terminal, both then appear in their order
    message_sink_flush(&simulation->host_io.message_sink, &text);
    buffer_free(&text);
}

static void pass_on_results(Simulation *simulation) {
    if (!network_drain(simulation->network, read_entry, simulation))
        simulation_fail(simulation, &(Error){"out of memory for output"});
    flush_output(simulation);
    streams_flush(&simulation->streams);
    if (simulation->streams.failed) simulation_fail(simulation, &simulation->streams.error);
}

static void serve_external_links(Simulation *simulation) {
    const ExternalLinks *outside = simulation->host_io.outside;
    Error error;
    if (outside && !simulation->failed && !outside->serve(outside->context, simulation->network, &error))
        simulation_fail(simulation, &error);
    if (outside && network_has_ended(simulation->network)) pass_on_results(simulation);
}

// Waits up to that long for anything that the machine listens to, and tells whether a line has input.
static bool wait_for_input(Simulation *simulation, uint64_t nanoseconds) {
    const HostIo *host = &simulation->host_io;
    struct pollfd descriptors[LINES + MAX_EXTERNAL_DESCRIPTORS + 1];
    size_t lines = streams_descriptors(&simulation->streams, network_starved_lines(simulation->network),
                                       descriptors),
           count = lines;
    if (host->outside) {
        uint64_t deadline, now = clock_now();
        count += host->outside->descriptors(host->outside->context, descriptors + count, &deadline);
        nanoseconds = earlier(nanoseconds, later(deadline, now) - now);
    }
    descriptors[count++] = (struct pollfd){host->wake_up, POLLIN, 0};
    struct timespec timeout = {(time_t)(nanoseconds / SECOND), (long)(nanoseconds % SECOND)};
    if (ppoll(descriptors, count, &timeout, NULL) <= 0) return false;
    for (size_t i = 0; i < lines; i++)
        if (descriptors[i].revents) return true;
    return false;
}

// Lets a jump in time take real time, or less if something comes in.
static bool sleep_through_jump(Simulation *simulation) {
    double tick_length = (double)SECOND / (double)simulation->settings.clock;
    uint64_t ticks = network_idle_ticks(simulation->network);
    double length = (double)ticks * tick_length;
    uint64_t wanted = length < (double)LONGEST_SLEEP ? (uint64_t)length : LONGEST_SLEEP;
    uint64_t start = clock_now() - simulation->overslept;
    bool has_input = wait_for_input(simulation, wanted - earlier(wanted, simulation->overslept));
    uint64_t slept = clock_now() - start;
    bool whole = slept >= wanted && wanted < LONGEST_SLEEP;
    simulation->overslept = whole ? earlier(slept - wanted, MOST_OVERSLEPT) : 0;
    network_pass_time(simulation->network,
                      whole ? ticks : (uint64_t)((double)earlier(slept, LONGEST_SLEEP) / tick_length));
    return has_input;
}

bool simulation_advance(Simulation *simulation, uint64_t until) {
    Network *network = simulation->network;
    network_run(network, reports_begin_run(simulation->reports, until));
    pass_on_results(simulation);
    reports_end_run(simulation->reports);
    serve_external_links(simulation);
    if (network_has_ended(network)) return false;
    bool may_sleep = network->run.state == NETWORK_WAITING && !simulation->failed;
    if (may_sleep ? sleep_through_jump(simulation)
                  : network_starved_lines(network) && wait_for_input(simulation, 0))
        network_retry_lines(network);
    return true;
}

static void note_waiting(UNUSED void *context, const Processor *processor, Buffer *marks) {
    if (!marks->size && processor_is_waiting(processor)) buffer_append(marks, "", 1);
}

static bool is_deadlocked(Network *network) {
    if (network->run.state != NETWORK_QUIET) return false;
    Buffer marks = {0};
    network_collect(network, note_waiting, NULL, &marks);
    bool any = marks.size > 0;
    buffer_free(&marks);
    return any;
}

int simulation_status(Simulation *simulation) {
    const RunState *run = &simulation->network->run;
    simulation->deadlocked = is_deadlocked(simulation->network);
    Halt halt = run->summary.halt;
    if (simulation->failed || run->summary.flags & FLAG_LINE_FAILED) return STATUS_HOST_FAILED;
    if (halt.tick != NEVER && halt.status) return halt.status;
    if (run->summary.flags & FLAG_UNHANDLED_FAULT) return STATUS_FAULT;
    if (halt.tick != NEVER) return 0;
    if (run->state == NETWORK_AT_LIMIT) return STATUS_TICK_LIMIT;
    return simulation->deadlocked ? STATUS_DEADLOCK : 0;
}

int simulation_finish(Simulation *simulation) {
    Network *network = simulation->network;
    Error error;
    if (network->run.state == NETWORK_OUT_OF_MEMORY) {
        error_format(
            &error,
            "out of memory in tick %" PRIu64
            ": the network is too large for this host; use fewer processors, or more hosts with nopsim-mpi",
            network->run.now);
        simulation_fail(simulation, &error);
    }
    if (!streams_close(&simulation->streams)) simulation_fail(simulation, &simulation->streams.error);
    if (simulation->settings.boot != BOOT_FIRST) cut_off_append_warning(&simulation->text, network);
    warnings_summarise(&simulation->warnings, &simulation->text);
    message_sink_flush(&simulation->host_io.message_sink, &simulation->text);
    return simulation_status(simulation);
}

void simulation_explain_failure(Simulation *simulation) {
    Network *network = simulation->network;
    Halt halt = network->run.summary.halt;
    if (simulation_on_any_host_rank(simulation, simulation->deadlocked)) {
        buffer_printf(&simulation->text, "nopsim: deadlock after %" PRIu64 " ticks\n", network->run.now);
        deadlock_append_report(&simulation->text, network, &simulation->symbolizer);
    } else if (halt.tick != NEVER && halt.status) {
        deadlock_append_rank_failures(&simulation->text, network, &simulation->symbolizer);
    }
    message_sink_flush(&simulation->host_io.message_sink, &simulation->text);
}
