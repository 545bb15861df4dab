// The command line of nopnet, and the nopsim command that it makes of it for each processor.
#ifndef SIM_LAUNCHER_OPTIONS_H
#define SIM_LAUNCHER_OPTIONS_H

#include "sim/cli/options.h"

enum { MAX_INSTANCES = 256 };

typedef struct LauncherOptions {
    SimOptions options;  // all of nopsim's options, checked once for all instances
    Buffer arguments;    // of Argument
    uint16_t first_port; // 0: find free ones
    bool dry_run, debug;
    Topology *topology; // NULL with --help and --version
} LauncherOptions;

// launcher_options_free is due whatever the result.
bool launcher_options_parse(LauncherOptions *launcher, char **words, Error *error);
void launcher_append_help(Buffer *text);
void launcher_options_free(LauncherOptions *launcher);

// Appends the arguments of one instance, each with its terminator. `ports` has each instance's first.
void launcher_append_arguments(const LauncherOptions *launcher, uint32_t index, const uint16_t *ports,
                               Buffer *words);

#endif
