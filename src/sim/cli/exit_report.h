// What nopsim says when a run ends other than by the program's own wish.
#ifndef SIM_CLI_EXIT_REPORT_H
#define SIM_CLI_EXIT_REPORT_H

#include "sim/cli/console.h"

// After simulation_finish; together in a cluster.
void exit_report_write(Console *console, Simulation *simulation);

#endif
