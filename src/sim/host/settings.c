#include "sim/host/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/machine/io/line.h"
#include "sim/network/thread_pool.h"
#include "sim/observe/formats/stats.h"
#include "support/text.h"

#define DEFAULT_CLOCK UINT64_C(100000000)
#define FASTEST_CLOCK 1e12

Settings settings_default(void) {
    return (Settings){
        .engine = ENGINE_JIT, .max_ticks = LAST_TICK, .clock = DEFAULT_CLOCK, .latency = DEFAULT_LATENCY};
}

static bool set_init(void *target, const char *value, Error *error) {
    Settings *settings = target;
    if (settings->init) return FAIL(error, "the image is %s already; there can be only one", settings->init);
    settings->init = value;
    return true;
}

static bool add_argument(void *target, const char *value, Error *error) {
    Settings *settings = target;
    if (settings->argument_count == MAX_ARGUMENTS)
        return FAIL(error, "a program takes at most %d arguments", MAX_ARGUMENTS);
    settings->arguments[settings->argument_count++] = value;
    return true;
}

static bool add_compiler_word(void *target, const char *value, Error *error) {
    Settings *settings = target;
    if (settings->compiler_word_count == MAX_COMPILER_WORDS)
        return FAIL(error, "at most %d can be given", MAX_COMPILER_WORDS);
    settings->compiler_words[settings->compiler_word_count++] = value;
    return true;
}

static bool set_directory(void *target, const char *value, UNUSED Error *error) {
    ((Settings *)target)->directory = value;
    return true;
}

static bool add_file(void *target, const char *value, Error *error) {
    Settings *settings = target;
    if (settings->file_count == MAX_FILES)
        return FAIL(error, "at most %d files can be given, for lines 2 to 7", MAX_FILES);
    settings->files[settings->file_count++] = value;
    return true;
}

static bool add_symbols(void *target, const char *value, Error *error) {
    Settings *settings = target;
    if (settings->symbol_image_count == MAX_SYMBOL_IMAGES)
        return FAIL(error, "at most %d can be given", MAX_SYMBOL_IMAGES);
    settings->symbol_images[settings->symbol_image_count++] = value;
    return true;
}

static bool set_boot(void *target, const char *value, Error *error) {
    static const char *const names[] = {
        [BOOT_FIRST] = "first", [BOOT_PROCESSORS] = "processors", [BOOT_UNITS] = "units"};
    for (Boot boot = BOOT_FIRST; boot <= BOOT_UNITS; boot++) {
        if (strcasecmp(value, names[boot]) != 0) continue;
        ((Settings *)target)->boot = boot;
        ((Settings *)target)->boot_is_given = true;
        return true;
    }
    return FAIL(error, "expected first, processors or units");
}

static bool set_engine(void *target, const char *value, Error *error) {
    for (EngineKind engine = ENGINE_STEP; engine <= ENGINE_JIT_EAGER; engine++) {
        if (strcasecmp(value, engine_name(engine)) != 0) continue;
        ((Settings *)target)->engine = engine;
        return true;
    }
    return FAIL(error, "expected jit, interp, step or jit-eager");
}

static bool set_max_ticks(void *target, const char *value, Error *error) {
    uint64_t ticks;
    if (!option_number(value, 0, UINT64_MAX, &ticks, error)) return false;
    ((Settings *)target)->max_ticks = earlier(ticks, LAST_TICK);
    return true;
}

static bool set_clock(void *target, const char *value, Error *error) {
    static const char prefixes[] = "kmg";
    char *unit;
    double hertz = strtod(value, &unit);
    unit += strspn(unit, " ");
    const char *prefix = *unit ? strchr(prefixes, tolower((unsigned char)*unit)) : NULL;
    for (const char *step = prefixes; prefix && step <= prefix; step++) hertz *= 1000;
    if (prefix) unit++;
    if (!(hertz >= 1 && hertz <= FASTEST_CLOCK) || (*unit && strcasecmp(unit, "Hz") != 0))
        return FAIL(error, "expected a rate from 1 Hz to 1000 GHz, such as 50000 or 100MHz");
    ((Settings *)target)->clock = (uint64_t)hertz;
    return true;
}

static bool set_shape(Settings *settings, Shape shape, Error *error) {
    if (settings->shape != SHAPE_ALONE)
        return FAIL(error, "only one of --mesh, --torus, --ring and --topology can be given");
    settings->shape = shape;
    return true;
}

static bool parse_side(const char *text, size_t length, uint32_t *side) {
    char digits[16];
    uint64_t number;
    if (length >= sizeof digits || strspn(text, "0123456789") < length) return false;
    snprintf(digits, sizeof digits, "%.*s", (int)length, text);
    if (!text_to_number(digits, UINT32_MAX, &number)) return false;
    *side = (uint32_t)number;
    return number > 0;
}

static bool set_grid(Settings *settings, Shape shape, const char *value, Error *error) {
    const char *cross = strpbrk(value, "xX");
    if (!cross || !parse_side(value, (size_t)(cross - value), &settings->width) ||
        !parse_side(cross + 1, strlen(cross + 1), &settings->height))
        return FAIL(error, "expected a width and a height from 1 up, such as 4x3, with at most %d processors",
                    MAX_PROCESSORS);
    return set_shape(settings, shape, error);
}

static bool set_mesh(void *target, const char *value, Error *error) {
    return set_grid(target, SHAPE_MESH, value, error);
}

static bool set_torus(void *target, const char *value, Error *error) {
    return set_grid(target, SHAPE_TORUS, value, error);
}

static bool set_ring(void *target, const char *value, Error *error) {
    uint64_t count;
    if (!option_number(value, 1, MAX_PROCESSORS, &count, error)) return false;
    ((Settings *)target)->width = (uint32_t)count;
    return set_shape(target, SHAPE_RING, error);
}

static bool set_topology(void *target, const char *value, Error *error) {
    ((Settings *)target)->topology_path = value;
    return set_shape(target, SHAPE_FILE, error);
}

static bool set_bare(void *target, UNUSED const char *value, UNUSED Error *error) {
    ((Settings *)target)->bare = true;
    return true;
}

static bool set_latency(void *target, const char *value, Error *error) {
    uint64_t latency;
    if (!option_number(value, 1, MAX_LATENCY, &latency, error)) return false;
    ((Settings *)target)->latency = (uint32_t)latency;
    return true;
}

static bool set_jobs(void *target, const char *value, Error *error) {
    uint64_t jobs;
    if (!option_number(value, 1, MAX_JOBS, &jobs, error)) return false;
    ((Settings *)target)->jobs = (unsigned)jobs;
    return true;
}

const Option settings_options[] = {
    {.help = "Program:"},
    {"init", 'i', VALUE_REQUIRED, "FILE", set_init, "boot this image, assembly source (.s) or C source (.c)"},
    {"arg", 0, VALUE_REQUIRED, "WORD", add_argument, "the program's next argument"},
    {"cc", 0, VALUE_REQUIRED, "WORD", add_compiler_word,
     "for a C source: an option or another file for nopcc"},
    {"dir", 0, VALUE_REQUIRED, "DIRECTORY", set_directory, "let the first processor use the files below it"},
    {"file", 'f', VALUE_REQUIRED, "FILE", add_file, "put a file on the next line, 2 to 7"},
    {"boot", 0, VALUE_REQUIRED, "WHO", set_boot, "who gets the image: first (default), processors, units"},
    {"symbols", 0, VALUE_REQUIRED, "IMAGE", add_symbols,
     "name code from an image that the program loads itself"},
    {"engine", 0, VALUE_REQUIRED, "NAME", set_engine, "jit (default), interp, or step (the reference)"},
    {"max-ticks", 0, VALUE_REQUIRED, "N", set_max_ticks, "end with status 124 after N ticks"},
    {"clock", 0, VALUE_REQUIRED, "HZ", set_clock, "ticks a second while waiting for input (100MHz)"},
    {.help = "Network:"},
    {"mesh", 0, VALUE_REQUIRED, "WxH", set_mesh, "processors on a grid"},
    {"torus", 0, VALUE_REQUIRED, "WxH", set_torus, "a grid with its edges joined"},
    {"ring", 0, VALUE_REQUIRED, "N", set_ring, "processors in a circle"},
    {"topology", 0, VALUE_REQUIRED, "FILE", set_topology, "processors joined by the links that FILE lists"},
    {"bare", 0, VALUE_NONE, NULL, set_bare, "leave ids and routes as at reset"},
    {"link-latency", 0, VALUE_REQUIRED, "TICKS", set_latency, "the time a token takes on a link (16)"},
    {"jobs", 0, VALUE_REQUIRED, "N", set_jobs, "host threads (default: by size and cores)"},
    {0},
};
