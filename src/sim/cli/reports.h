// --timeline, --profile and --report.
#ifndef SIM_CLI_REPORTS_H
#define SIM_CLI_REPORTS_H

#include "sim/cli/options.h"
#include "sim/host/simulation.h"

typedef struct Pictures Pictures;

// Between loading and starting. `*pictures` stays NULL if none is asked for; else it is to be freed, whatever
// the result.
bool pictures_open(Pictures **pictures, const Request *request, Simulation *simulation, Error *error);

// After simulation_finish. Gives the status, which a file that cannot be written changes. Both accept NULL.
int pictures_write(Pictures *pictures, int status);
void pictures_free(Pictures *pictures);

#endif
