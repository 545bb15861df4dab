// The traces, the timeline, the profile, the report and the tables of a simulation. All functions but the
// first accept NULL. In a cluster, all host ranks call those marked "together", and the first writes the
// files.
#ifndef SIM_HOST_REPORTS_H
#define SIM_HOST_REPORTS_H

#include "sim/observe/formats/stats.h"

typedef struct Reports Reports;
struct Simulation;

// For a loaded simulation, as its settings say. `*reports` stays NULL if they ask for nothing; else it is to
// be freed, whatever the result.
bool reports_open(Reports **reports, struct Simulation *simulation, Error *error);
void reports_free(Reports *reports);

// For the debugger, before the start: makes them ordinary members of the simulation's observers.
bool reports_list_observers(Reports *reports, Error *error);

// Whether they keep what they have seen, so that the past must not be changed.
bool reports_remember(const Reports *reports);

// Once the network exists.
bool reports_attach(Reports *reports, Error *error);

// Around each network_run, which must not go beyond the tick that the first gives. The second: together.
uint64_t reports_begin_run(Reports *reports, uint64_t until);
void reports_end_run(Reports *reports);

// Together. Writes the files, unless that has been done. Gives the status, which a failure changes.
int reports_write(Reports *reports, int status);

// After that: keeps only what passes the filters.
void reports_filter_stats(const Reports *reports, Stats *stats);

#endif
