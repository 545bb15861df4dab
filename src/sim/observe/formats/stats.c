#include "sim/observe/formats/stats.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>

#include "support/os/file.h"
#include "support/os/resources.h"

enum { STATS_VERSION = 1 };

const char *engine_name(EngineKind engine) {
    static const char *const names[] = {[ENGINE_STEP] = "step",
                                        [ENGINE_INTERP] = "interp",
                                        [ENGINE_JIT] = "jit",
                                        [ENGINE_JIT_EAGER] = "jit-eager"};
    return names[engine];
}

Stats stats_of(Network *network, int status, double seconds) {
    Counters counters = network_counters(network);
    return (Stats){.ticks = network->run.now,
                   .processors = setup_processors(&network->setup),
                   .counters = counters,
                   .status = status,
                   .all_instructions = counters.instructions,
                   .engine = network->setup.engine,
                   .partitions = network->exchange->size,
                   .seconds = seconds,
                   .peak_memory = resources_peak_memory()};
}

void stats_append_text(const Stats *stats, Buffer *text) {
    if (stats->is_filtered) buffer_printf(text, "Within --only-ticks and --only-processors:\n");
    buffer_printf(text, "%16" PRIu64 " ticks\n%16" PRIu32 " processors\n", stats->ticks, stats->processors);
#define X(name, meaning) buffer_printf(text, "%16" PRIu64 " %s\n", stats->counters.name, meaning);
    COUNTERS(X)
#undef X
    buffer_printf(
        text,
        "%16.3f seconds with engine %s in %u partition%s: %.1f million instructions a second, %" PRIu64
        " MiB\n",
        stats->seconds, engine_name(stats->engine), stats->partitions, stats->partitions == 1 ? "" : "s",
        (double)stats->all_instructions / stats->seconds / 1e6, stats->peak_memory / MEBIBYTE);
}

static json_t *to_json(const Stats *stats) {
    json_t *object = json_pack("{si si sI sI}", "version", STATS_VERSION, "status", stats->status, "ticks",
                               (json_int_t)stats->ticks, "processors", (json_int_t)stats->processors);
    int failed = stats->is_filtered ? json_object_set_new(object, "filtered", json_true()) : 0;
#define X(name, meaning) \
    failed |= json_object_set_new(object, #name, json_integer((json_int_t)stats->counters.name));
    COUNTERS(X)
#undef X
    failed |= json_object_set_new(object, "host",
                                  json_pack("{ss si sf sI}", "engine", engine_name(stats->engine),
                                            "partitions", (int)stats->partitions, "seconds", stats->seconds,
                                            "peak_memory", (json_int_t)stats->peak_memory));
    if (!failed) return object;
    json_decref(object);
    return NULL;
}

bool stats_write_json(const Stats *stats, const char *path, Error *error) {
    json_t *object = to_json(stats);
    char *json = object ? json_dumps(object, JSON_INDENT(2) | JSON_REAL_PRECISION(6)) : NULL;
    Buffer text = {0};
    bool done = json && buffer_printf(&text, "%s\n", json) ? file_write(path, text.data, text.size, error)
                                                           : FAIL(error, "%s: out of memory", path);
    buffer_free(&text);
    free(json);
    json_decref(object);
    return done;
}
