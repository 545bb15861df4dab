// One self-contained HTML page about a run. It has no script, and loads nothing.
#ifndef OBSERVE_REPORT_REPORT_H
#define OBSERVE_REPORT_REPORT_H

#include "network/network.h"
#include "observe/census.h"
#include "observe/profile.h"

typedef struct Report {
    const Census *census; // both finished
    const Profile *profile;
    Network *network;
    const char *machine; // "4x4 mesh"
    const char *ending;  // "deadlock"
    bool ended_well, deadlocked;
} Report;

void report_append_page(const Report *report, Buffer *html);

#endif
