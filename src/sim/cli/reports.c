#include "sim/cli/reports.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/observe/report/report.h"
#include "sim/observe/timeline.h"
#include "support/file.h"

struct Pictures {
    const Request *request;
    Simulation *simulation;
    Timeline timeline;
    Profile profile;
    Census census;
    Buffer words; // for the user
    bool failed;
};

static bool observe(Pictures *pictures) {
    const Request *request = pictures->request;
    Simulation *simulation = pictures->simulation;
    Scope scope = {&simulation->atlas, &request->filter, simulation->topology,
                   request->settings.init ? file_base_name(request->settings.init) : "no program"};
    if (request->timeline_path) {
        if (!timeline_init(&pictures->timeline, &scope)) return false;
        simulation_observe(simulation, &pictures->timeline.observer);
    }
    if (request->profile_path || request->report_path) {
        if (!profile_init(&pictures->profile, &scope)) return false;
        simulation_observe(simulation, &pictures->profile.observer);
    }
    if (request->report_path) {
        if (!census_init(&pictures->census, &scope)) return false;
        simulation_observe(simulation, &pictures->census.observer);
    }
    return true;
}

bool pictures_open(Pictures **pictures, const Request *request, Simulation *simulation, Error *error) {
    if (!request->timeline_path && !request->profile_path && !request->report_path) return true;
    if (simulation->surroundings.cluster)
        return FAIL(error, "--timeline, --profile and --report are for nopsim, not for nopsim-mpi");
    *pictures = calloc(1, sizeof **pictures);
    if (!*pictures) return FAIL(error, "out of memory");
    (*pictures)->request = request;
    (*pictures)->simulation = simulation;
    return observe(*pictures) || FAIL(error, "out of memory");
}

static void save(Pictures *pictures, const char *path, Buffer *contents) {
    Error error;
    bool done = contents->failed ? FAIL(&error, "%s: out of memory", path)
                                 : file_write(path, contents->data, contents->size, &error);
    if (!done) buffer_printf(&pictures->words, "nopsim: %s\n", error.message);
    pictures->failed |= !done;
    buffer_free(contents);
}

static void write_timeline(Pictures *pictures, uint64_t ticks) {
    const char *path = pictures->request->timeline_path;
    timeline_finish(&pictures->timeline, ticks);
    if (pictures->timeline.cut != NEVER)
        buffer_printf(&pictures->words,
                      "nopsim: warning: %s: the timeline is cut at tick %" PRIu64
                      ", where it reached %d MiB; choose a part with --only-ticks or --only-processors\n",
                      path, pictures->timeline.cut, MAX_TIMELINE_MEBIBYTES);
    save(pictures, path, &pictures->timeline.json);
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
    const Course *course = &simulation->network->course;
    const char *ending = simulation->failed                            ? "failed"
                         : simulation->deadlocked                      ? "deadlock"
                         : course->state == NETWORK_ABORTED            ? "interrupted"
                         : course->state == NETWORK_AT_LIMIT           ? "stopped by --max-ticks"
                         : course->summary.news & NEWS_UNHANDLED_FAULT ? "unhandled fault"
                                                                       : "finished";
    buffer_printf(text, status ? "%s, status %d" : "%s", ending, status);
}

static void write_report(Pictures *pictures, uint64_t ticks, int status, bool has_profile) {
    Simulation *simulation = pictures->simulation;
    Buffer html = {.failed = !census_finish(&pictures->census, ticks) || !has_profile}, machine = {0},
           ending = {0};
    describe_machine(simulation, &machine);
    describe_ending(simulation, status, &ending);
    report_append_page(&(Report){&pictures->census, &pictures->profile, simulation->network,
                                 buffer_text(&machine), buffer_text(&ending), status == 0,
                                 simulation->deadlocked},
                       &html);
    save(pictures, pictures->request->report_path, &html);
    buffer_free(&machine);
    buffer_free(&ending);
}

int pictures_write(Pictures *pictures, int status) {
    if (!pictures) return status;
    const Request *request = pictures->request;
    uint64_t ticks = pictures->simulation->network->course.now;
    if (request->timeline_path) write_timeline(pictures, ticks);
    bool has_profile =
        (request->profile_path || request->report_path) && profile_finish(&pictures->profile, ticks);
    if (pictures->profile.calls_are_cut)
        buffer_printf(&pictures->words,
                      "nopsim: warning: the profile's call graph is cut, so inclusive costs are "
                      "too low; choose a part with --only-processors\n");
    if (request->profile_path) {
        Buffer text = {.failed = !has_profile};
        profile_append_callgrind(&pictures->profile, &text);
        save(pictures, request->profile_path, &text);
    }
    if (request->report_path) write_report(pictures, ticks, status, has_profile);
    voice_flush(&pictures->simulation->surroundings.voice, &pictures->words);
    return pictures->failed ? STATUS_HOST_FAILED : status;
}

void pictures_free(Pictures *pictures) {
    if (!pictures) return;
    timeline_free(&pictures->timeline);
    profile_free(&pictures->profile);
    census_free(&pictures->census);
    buffer_free(&pictures->words);
    free(pictures);
}
