#include "sim/cli/reports.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/observe/report/report.h"
#include "sim/observe/timeline.h"
#include "support/file.h"

struct Reports {
    const SimOptions *options;
    Simulation *simulation;
    Timeline timeline;
    Profile profile;
    ReportData report_data;
    Buffer words; // for the user
    bool failed;
};

static bool observe(Reports *reports) {
    const SimOptions *options = reports->options;
    Simulation *simulation = reports->simulation;
    ObservationScope scope = {&simulation->symbolizer, &options->filter, simulation->topology,
                              options->settings.init ? file_base_name(options->settings.init) : "no program"};
    if (options->timeline_path) {
        if (!timeline_init(&reports->timeline, &scope)) return false;
        simulation_observe(simulation, &reports->timeline.observer);
    }
    if (options->profile_path || options->report_path) {
        if (!profile_init(&reports->profile, &scope)) return false;
        simulation_observe(simulation, &reports->profile.observer);
    }
    if (options->report_path) {
        if (!report_data_init(&reports->report_data, &scope)) return false;
        simulation_observe(simulation, &reports->report_data.observer);
    }
    return true;
}

bool reports_open(Reports **reports, const SimOptions *options, Simulation *simulation, Error *error) {
    if (!options->timeline_path && !options->profile_path && !options->report_path) return true;
    if (simulation->host_io.cluster)
        return FAIL(error, "--timeline, --profile and --report are for nopsim, not for nopsim-mpi");
    *reports = calloc(1, sizeof **reports);
    if (!*reports) return FAIL(error, "out of memory");
    (*reports)->options = options;
    (*reports)->simulation = simulation;
    return observe(*reports) || FAIL(error, "out of memory");
}

static void save(Reports *reports, const char *path, Buffer *contents) {
    Error error;
    bool done = contents->failed ? FAIL(&error, "%s: out of memory", path)
                                 : file_write(path, contents->data, contents->size, &error);
    if (!done) buffer_printf(&reports->words, "nopsim: %s\n", error.message);
    reports->failed |= !done;
    buffer_free(contents);
}

static void write_timeline(Reports *reports, uint64_t ticks) {
    const char *path = reports->options->timeline_path;
    timeline_finish(&reports->timeline, ticks);
    if (reports->timeline.cut != NEVER)
        buffer_printf(&reports->words,
                      "nopsim: warning: %s: the timeline is cut at tick %" PRIu64
                      ", where it reached %d MiB; choose a part with --only-ticks or --only-processors\n",
                      path, reports->timeline.cut, MAX_TIMELINE_MEBIBYTES);
    save(reports, path, &reports->timeline.json);
}

static void describe_machine(const Simulation *simulation, Buffer *text) {
    const Settings *settings = &simulation->settings;
    uint32_t count = setup_processors(&simulation->network->setup);
    if (settings->shape == SHAPE_ALONE)
        buffer_printf(text, "one processor");
    else if (settings->shape == SHAPE_RING)
        buffer_printf(text, "ring of %u", count);
    else if (settings->shape == SHAPE_FILE)
        buffer_printf(text, "%u processors wired as in %s", count, file_base_name(settings->topology_path));
    else
        buffer_printf(text, "%u\xC3\x97%u %s", settings->width, settings->height,
                      settings->shape == SHAPE_MESH ? "mesh" : "torus");
}

static void describe_ending(const Simulation *simulation, int status, Buffer *text) {
    const RunState *run = &simulation->network->run;
    const char *ending = simulation->failed                          ? "failed"
                         : simulation->deadlocked                    ? "deadlock"
                         : run->state == NETWORK_ABORTED             ? "interrupted"
                         : run->state == NETWORK_AT_LIMIT            ? "stopped by --max-ticks"
                         : run->summary.flags & FLAG_UNHANDLED_FAULT ? "unhandled fault"
                                                                     : "finished";
    buffer_printf(text, status ? "%s, status %d" : "%s", ending, status);
}

static void write_report(Reports *reports, uint64_t ticks, int status, bool has_profile) {
    Simulation *simulation = reports->simulation;
    Buffer html = {.failed = !report_data_finish(&reports->report_data, ticks) || !has_profile},
           machine = {0}, ending = {0};
    describe_machine(simulation, &machine);
    describe_ending(simulation, status, &ending);
    report_append_page(&(Report){&reports->report_data, &reports->profile, simulation->network,
                                 buffer_text(&machine), buffer_text(&ending), status == 0,
                                 simulation->deadlocked},
                       &html);
    save(reports, reports->options->report_path, &html);
    buffer_free(&machine);
    buffer_free(&ending);
}

int reports_write(Reports *reports, int status) {
    if (!reports) return status;
    const SimOptions *options = reports->options;
    uint64_t ticks = reports->simulation->network->run.now;
    if (options->timeline_path) write_timeline(reports, ticks);
    bool has_profile =
        (options->profile_path || options->report_path) && profile_finish(&reports->profile, ticks);
    if (reports->profile.calls_are_cut)
        buffer_printf(&reports->words,
                      "nopsim: warning: the profile's call graph is cut, so inclusive costs are "
                      "too low; choose a part with --only-processors\n");
    if (options->profile_path) {
        Buffer text = {.failed = !has_profile};
        profile_append_callgrind(&reports->profile, &text);
        save(reports, options->profile_path, &text);
    }
    if (options->report_path) write_report(reports, ticks, status, has_profile);
    message_sink_flush(&reports->simulation->host_io.message_sink, &reports->words);
    return reports->failed ? STATUS_HOST_FAILED : status;
}

void reports_free(Reports *reports) {
    if (!reports) return;
    timeline_free(&reports->timeline);
    profile_free(&reports->profile);
    report_data_free(&reports->report_data);
    buffer_free(&reports->words);
    free(reports);
}
