#include "sim/host/reports.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/host/simulation.h"
#include "sim/observe/formats/tables.h"
#include "sim/observe/formats/timeline.h"
#include "sim/observe/report/report.h"
#include "sim/observe/watch.h"
#include "support/os/file.h"

struct Reports {
    const ReportOptions *options;
    Simulation *simulation;
    CodeIndex code_index;
    ObservationScope scope;
    Watch watch;
    ReportData data;
    bool has_data;
    Buffer words; // for the user
    bool failed;
};

// Opening

static bool names_files(const ReportOptions *options) {
    return options->timeline_path || options->profile_path || options->report_path || options->tables_path;
}

static bool filters_stats(const ReportOptions *options) {
    return options->stats && filter_is_set(&options->filter);
}

static RecorderNeeds needs_of(const ReportOptions *options, bool has_mpi) {
    bool origins = options->timeline_path || options->tables_path;
    return (RecorderNeeds){.calls = options->profile_path || options->report_path ||
                                    (options->timeline_path && has_mpi),
                           .tokens = origins || options->report_path || filters_stats(options),
                           .origins = origins,
                           .events = options->timeline_path != NULL};
}

static void plan_watch(Reports *reports) {
    const Simulation *simulation = reports->simulation;
    const ReportOptions *options = reports->options;
    const char *program = simulation->settings.init;
    reports->scope = (ObservationScope){.symbolizer = &simulation->symbolizer,
                                        .code_index = &reports->code_index,
                                        .filter = &options->filter,
                                        .topology = simulation->topology,
                                        .title = program ? file_base_name(program) : "no program"};
    reports->watch = (Watch){.scope = &reports->scope,
                             .needs = needs_of(options, reports->code_index.has_mpi),
                             .records = names_files(options) || filters_stats(options),
                             .tracer = {.masks = options->trace,
                                        .filter = &options->filter,
                                        .symbolizer = &simulation->symbolizer,
                                        .in_network = simulation_is_network(simulation),
                                        .message_sink = simulation->host_io.message_sink}};
}

bool reports_open(Reports **reports, Simulation *simulation, Error *error) {
    const ReportOptions *options = &simulation->settings.reports;
    if (!names_files(options) && !filters_stats(options) && !trace_is_wanted(options->trace)) return true;
    *reports = calloc(1, sizeof **reports);
    if (!*reports || !code_index_init(&(*reports)->code_index, &simulation->symbolizer))
        return FAIL(error, "out of memory");
    (*reports)->options = options;
    (*reports)->simulation = simulation;
    plan_watch(*reports);
    return true;
}

void reports_free(Reports *reports) {
    if (!reports) return;
    watch_free(&reports->watch);
    report_data_free(&reports->data);
    code_index_free(&reports->code_index);
    buffer_free(&reports->words);
    free(reports);
}

// Running

bool reports_list_observers(Reports *reports, Error *error) {
    return !reports || watch_list_observers(&reports->watch, &reports->simulation->observers) ||
           FAIL(error, "out of memory");
}

bool reports_remember(const Reports *reports) {
    return reports && reports->watch.records;
}

bool reports_attach(Reports *reports, Error *error) {
    if (!reports) return true;
    reports->scope.setup = &reports->simulation->network->setup;
    return watch_attach(&reports->watch, reports->simulation->network) || FAIL(error, "out of memory");
}

uint64_t reports_begin_run(Reports *reports, uint64_t until) {
    return reports ? watch_begin_run(&reports->watch, until) : until;
}

void reports_end_run(Reports *reports) {
    if (reports && !watch_end_run(&reports->watch))
        simulation_fail(reports->simulation, &(Error){"out of memory for the trace"});
}

// Writing

static void save(Reports *reports, const char *path, Buffer *contents) {
    Error error;
    bool done = contents->failed ? FAIL(&error, "%s: out of memory", path)
                                 : file_write(path, contents->data, contents->size, &error);
    if (!done) buffer_printf(&reports->words, "nopsim: %s\n", error.message);
    reports->failed |= !done;
    buffer_free(contents);
}

static void write_timeline(Reports *reports) {
    const char *path = reports->options->timeline_path;
    Buffer json = {0};
    uint64_t cut = timeline_append_json(&reports->data, &json);
    if (cut != NEVER)
        buffer_printf(&reports->words,
                      "nopsim: warning: %s: the timeline is cut at tick %" PRIu64
                      ", where it reached %d MiB; choose a part with --only-ticks or --only-processors\n",
                      path, cut, MAX_TIMELINE_MEBIBYTES);
    save(reports, path, &json);
}

static void write_profile(Reports *reports, const Profile *profile) {
    Buffer text = {0};
    profile_append_callgrind(profile, &text);
    save(reports, reports->options->profile_path, &text);
}

static void write_tables(Reports *reports) {
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        Buffer text = {0};
        buffer_printf(&text, "%s\n", tables[i].header);
        tables[i].append_rows(&reports->data, &text);
        save(reports, table_path(reports->options->tables_path, i).text, &text);
    }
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
                         : !network_has_ended(simulation->network)   ? "not run to its end"
                         : run->state == NETWORK_ABORTED             ? "interrupted"
                         : run->state == NETWORK_AT_LIMIT            ? "stopped by --max-ticks"
                         : run->summary.flags & FLAG_UNHANDLED_FAULT ? "unhandled fault"
                                                                     : "finished";
    buffer_printf(text, status ? "%s, status %d" : "%s", ending, status);
}

// Together. Without a profile, it only lends the first host rank a hand.
static void write_report(Reports *reports, const Profile *profile, int status) {
    Simulation *simulation = reports->simulation;
    Exchange *cluster = simulation->host_io.cluster;
    bool deadlocked = cluster ? !cluster->agree(cluster, !simulation->deadlocked) : simulation->deadlocked;
    Buffer html = {0}, machine = {0}, ending = {0};
    describe_machine(simulation, &machine);
    describe_ending(simulation, status, &ending);
    report_append_page(&(Report){&reports->data, profile, simulation->network, buffer_text(&machine),
                                 buffer_text(&ending), status == 0, deadlocked},
                       &html);
    if (profile) save(reports, reports->options->report_path, &html);
    buffer_free(&html);
    buffer_free(&machine);
    buffer_free(&ending);
}

static void write_other_files(Reports *reports, const Profile *profile) {
    const ReportOptions *options = reports->options;
    if (options->timeline_path) write_timeline(reports);
    if (options->profile_path) write_profile(reports, profile);
    if (options->tables_path) write_tables(reports);
    if (reports->data.calls_are_cut && (options->profile_path || options->report_path))
        buffer_printf(&reports->words,
                      "nopsim: warning: the profile's call graph is cut, so inclusive costs are "
                      "too low; choose a part with --only-processors\n");
}

int reports_write(Reports *reports, int status) {
    if (!reports_remember(reports)) return status;
    Profile profile = {0};
    reports->has_data =
        watch_collect(&reports->watch, &reports->data) && profile_init(&profile, &reports->data);
    bool writes = reports->has_data && simulation_is_root(reports->simulation);
    if (!reports->has_data)
        buffer_printf(&reports->words, "nopsim: out of memory, so no measurements are written\n");
    if (writes) write_other_files(reports, &profile);
    if (reports->options->report_path) write_report(reports, writes ? &profile : NULL, status);
    profile_free(&profile);
    message_sink_flush(&reports->simulation->host_io.message_sink, &reports->words);
    return reports->failed || !reports->has_data ? STATUS_HOST_FAILED : status;
}

void reports_filter_stats(const Reports *reports, Stats *stats) {
    if (!reports || !reports->has_data || !filters_stats(reports->options)) return;
    stats->is_filtered = true;
    stats->ticks = reports->data.ticks_watched;
    stats->processors = reports->data.processors_watched;
    stats->counters = reports->data.counters;
}
