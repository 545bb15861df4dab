// One self-contained HTML page about a run. It has no script, and loads nothing.
#ifndef SIM_OBSERVE_REPORT_REPORT_H
#define SIM_OBSERVE_REPORT_REPORT_H

#include "sim/network/network.h"
#include "sim/observe/profile.h"
#include "sim/observe/report/report_data.h"

typedef struct Report {
    const ReportData *report_data; // both finished
    const Profile *profile;
    Network *network;
    const char *machine; // "4x4 mesh"
    const char *ending;  // "deadlock"
    bool ended_well, deadlocked;
} Report;

void report_append_page(const Report *report, Buffer *html);

#endif
