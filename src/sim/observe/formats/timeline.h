// A track for each thread and an arrow for each message, in the Trace Event format. A tick is a microsecond.
#ifndef SIM_OBSERVE_FORMATS_TIMELINE_H
#define SIM_OBSERVE_FORMATS_TIMELINE_H

#include "sim/observe/record/report_data.h"

enum {
    MAX_TIMELINE_MEBIBYTES = 64,
    MAX_TIMELINE_EVENTS = MAX_TIMELINE_MEBIBYTES << 14, // more than fit, as each takes over 64 bytes
};

// Sorts the data's events and writes them. Gives the tick at which the file became full, or NEVER.
uint64_t timeline_append_json(ReportData *data, Buffer *json);

#endif
