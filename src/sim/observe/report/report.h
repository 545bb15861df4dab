// One self-contained HTML page about a run. It has no script, and loads nothing.
#ifndef SIM_OBSERVE_REPORT_REPORT_H
#define SIM_OBSERVE_REPORT_REPORT_H

#include "sim/network/network.h"
#include "sim/observe/formats/profile.h"
#include "sim/observe/record/report_data.h"

typedef struct Report {
    const ReportData *report_data;
    const Profile *profile;
    Network *network;
    const char *machine; // "4x4 mesh"
    const char *ending;  // "deadlock"
    bool ended_well, deadlocked;
} Report;

// Together, in a cluster. Only the first host rank has a profile, and gets the page.
void report_append_page(const Report *report, Buffer *html);

#endif
