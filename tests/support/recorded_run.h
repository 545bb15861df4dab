// Runs a machine with every trace and every measurement on.
#ifndef TESTS_RECORDED_RUN_H
#define TESTS_RECORDED_RUN_H

#include "sim/observe/watch.h"

typedef struct RecordedRun {
    Symbolizer symbolizer;
    CodeIndex code_index;
    Filter filter;
    ObservationScope scope;
    Network *network;
    ReportData data;
    Buffer files; // the traces, the timeline, the profile, the report and the tables, one after the other
} RecordedRun;

// Lines have no input. In a cluster all host ranks call it, and only the first gets the results.
void recorded_run(RecordedRun *run, NetworkSetup setup, Filter filter, bool traces);
void recorded_run_free(RecordedRun *run);

// Some ticks and processors of a small network, or for half of the seeds all.
Filter random_filter(uint64_t seed);

// The peripherals of such a run.
Peripherals silent_peripherals(void);

#endif
