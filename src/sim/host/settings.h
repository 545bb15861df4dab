// What the user has asked to be simulated.
#ifndef SIM_HOST_SETTINGS_H
#define SIM_HOST_SETTINGS_H

#include "sim/host/report_options.h"
#include "sim/network/setup.h"
#include "support/option.h"

enum { MAX_SYMBOL_IMAGES = 64, MAX_ARGUMENTS = 1024, MAX_COMPILER_WORDS = 1024 };

typedef enum Shape { SHAPE_ALONE, SHAPE_MESH, SHAPE_TORUS, SHAPE_RING, SHAPE_FILE } Shape;

typedef struct Settings {
    const char *init;
    const char *arguments[MAX_ARGUMENTS], *compiler_words[MAX_COMPILER_WORDS];
    unsigned argument_count, compiler_word_count;
    const char *directory;
    const char *files[LINES];
    unsigned file_count;
    const char *symbol_images[MAX_SYMBOL_IMAGES];
    unsigned symbol_image_count;
    Boot boot;
    bool boot_is_given;
    EngineKind engine;
    uint64_t max_ticks;
    uint64_t clock; // ticks a second

    Shape shape;
    uint32_t width, height;
    const char *topology_path;
    bool bare;
    uint32_t latency;
    unsigned jobs;

    ReportOptions reports;
} Settings;

Settings settings_default(void);

// Its target is a Settings.
extern const Option settings_options[];

#endif
