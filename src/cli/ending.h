// What nopsim says when a run ends other than by the program's own wish.
#ifndef CLI_ENDING_H
#define CLI_ENDING_H

#include "cli/console.h"

// After simulation_finish; together in a cluster.
void ending_explain(Console *console, Simulation *simulation);

#endif
