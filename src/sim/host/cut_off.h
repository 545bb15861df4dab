// Notices when one copy of a C program's main has ended a run that other copies were still in.
#ifndef SIM_HOST_CUT_OFF_H
#define SIM_HOST_CUT_OFF_H

#include "sim/network/network.h"

// Together, after the run. Appends a line, or nothing.
void cut_off_append_warning(Buffer *text, Network *network);

#endif
