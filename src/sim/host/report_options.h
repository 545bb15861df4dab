// What the user has asked to see of a run.
#ifndef SIM_HOST_REPORT_OPTIONS_H
#define SIM_HOST_REPORT_OPTIONS_H

#include "sim/observe/formats/trace.h"
#include "support/option.h"

typedef struct ReportOptions {
    TraceMasks trace;
    Filter filter;
    bool stats; // will be asked for, so the filter must apply to them
    const char *timeline_path, *profile_path, *report_path, *tables_path;
} ReportOptions;

// The target of both is a Settings. The second has the files and the filters.
extern const Option trace_options[], report_options[];

#endif
