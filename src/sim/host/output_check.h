// Refuses, before a run is spent on them, outputs that cannot be written or that would destroy an input.
#ifndef SIM_HOST_OUTPUT_CHECK_H
#define SIM_HOST_OUTPUT_CHECK_H

#include "sim/host/settings.h"
#include "sim/observe/symbols/symbolizer.h"

// The files of a run that its settings do not name. Any may be NULL.
typedef struct OtherFiles {
    const char *stats, *commands;
    const Symbolizer *programs; // once they are loaded, for the sources that they came from
} OtherFiles;

// It makes the directory of --tables, in which other outputs may lie too.
bool outputs_check(const Settings *settings, OtherFiles others, Error *error);

#endif
