// --timeline, --profile and --report.
#ifndef SIM_CLI_REPORTS_H
#define SIM_CLI_REPORTS_H

#include "sim/cli/options.h"
#include "sim/host/simulation.h"

typedef struct Reports Reports;

// Between loading and starting. `*reports` stays NULL if none is asked for; else it is to be freed, whatever
// the result.
bool reports_open(Reports **reports, const SimOptions *options, Simulation *simulation, Error *error);

// After simulation_finish. Gives the status, which a file that cannot be written changes. Both accept NULL.
int reports_write(Reports *reports, int status);
void reports_free(Reports *reports);

#endif
