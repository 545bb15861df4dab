#include "recorded_run.h"

#include <stdlib.h>
#include <string.h>

#include "rng.h"
#include "sim/observe/formats/tables.h"
#include "sim/observe/formats/timeline.h"
#include "sim/observe/report/report.h"

static void require(bool holds) {
    if (!holds) abort();
}

static int read_nothing(UNUSED void *context, UNUSED unsigned line) {
    return INPUT_END;
}

Peripherals silent_peripherals(void) {
    return (Peripherals){.read = read_nothing};
}

Filter random_filter(uint64_t seed) {
    Rng rng = {seed * 77};
    Filter filter = {0};
    if (rng_below(&rng, 2)) return filter;
    uint64_t tick = rng_below(&rng, 2) ? rng_below(&rng, 3) : rng_below(&rng, 6000);
    for (unsigned left = rng_below(&rng, 4); left; left--) {
        uint64_t last = left == 1 && rng_below(&rng, 2) ? UINT64_MAX : tick + rng_below(&rng, 5000);
        filter.ticks.range[filter.ticks.count++] = (Range){tick, last};
        tick = last + 2 + rng_below(&rng, 500);
    }
    uint64_t first = rng_below(&rng, 3);
    if (rng_below(&rng, 2)) filter.processors = (Ranges){{{first, first + rng_below(&rng, 3)}, {7, 8}}, 2};
    return filter;
}

static void keep_text(void *files, const char *text) {
    buffer_append(files, text, strlen(text));
}

static void ignore_entry(UNUSED void *context, UNUSED const Entry *entry) {}

static void append_files(RecordedRun *run) {
    Profile profile;
    require(profile_init(&profile, &run->data));
    timeline_append_json(&run->data, &run->files);
    profile_append_callgrind(&profile, &run->files);
    report_append_page(&(Report){.report_data = &run->data,
                                 .profile = &profile,
                                 .network = run->network,
                                 .machine = "",
                                 .ending = ""},
                       &run->files);
    for (size_t i = 0; i < TABLE_COUNT; i++) tables[i].append_rows(&run->data, &run->files);
    profile_free(&profile);
}

static void learn_image(RecordedRun *run, const Image *image) {
    Assembly program = {.image = *image};
    program.image.words = malloc((image->count + 1) * sizeof(Word));
    require(program.image.words);
    memcpy(program.image.words, image->words, image->count * sizeof(Word));
    require(symbolizer_add(&run->symbolizer, program) && code_index_init(&run->code_index, &run->symbolizer));
}

void recorded_run(RecordedRun *run, NetworkSetup setup, Filter filter, bool traces) {
    Error error;
    setup.peripherals = silent_peripherals();
    *run = (RecordedRun){.filter = filter, .network = network_new(&setup, &error)};
    require(run->network);
    learn_image(run, setup.image);
    run->scope = (ObservationScope){&run->symbolizer, &run->code_index,     &run->filter,
                                    setup.topology,   &run->network->setup, "random"};
    Watch watch = {
        .scope = &run->scope,
        .needs = {true, true, true, true},
        .records = true,
        .tracer = {.masks = traces ? (TraceMasks){UINT32_MAX, UINT32_MAX, ALL_EXTERNAL} : (TraceMasks){0},
                   .filter = &run->filter,
                   .symbolizer = &run->symbolizer,
                   .in_network = setup.topology != NULL,
                   .message_sink = {&run->files, keep_text}}};
    require(watch_attach(&watch, run->network));
    while (!network_has_ended(run->network)) {
        network_run(run->network, watch_begin_run(&watch, NEVER));
        require(network_drain(run->network, ignore_entry, NULL) && watch_end_run(&watch));
    }
    require(watch_collect(&watch, &run->data));
    append_files(run);
    require(!run->files.failed);
    watch_free(&watch);
}

void recorded_run_free(RecordedRun *run) {
    report_data_free(&run->data);
    network_free(run->network);
    code_index_free(&run->code_index);
    symbolizer_free(&run->symbolizer);
    buffer_free(&run->files);
}
