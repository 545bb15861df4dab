// What each processor can tell the wait graph by itself, as plain records.
#ifndef SIM_OBSERVE_DEADLOCK_WAIT_RECORDS_H
#define SIM_OBSERVE_DEADLOCK_WAIT_RECORDS_H

#include "sim/observe/deadlock/wait_graph.h"

// A port of one thread that has a port of another as its destination. Or a link's far end, with a
// message for such a port behind the one that it shows.
typedef struct Aim {
    uint32_t from, to; // processors, as in Part
    uint16_t from_part, to_port;
} Aim;

// Together. They give false if a process had more than its share of the limit.
bool survey_waiters(Network *network, const Symbolizer *symbolizer, Buffer *waiters);
bool survey_aims(Network *network, Buffer *aims);
bool survey_ranks(Network *network, Buffer *ranks);

// The program's own functions that have led to the MPI call that the thread is in.
Callers survey_mpi_callers(const Symbolizer *symbolizer, const Unit *unit, const Thread *thread);

#endif
