// Why the machine hangs, and where its threads stand. In a cluster all processes call these together, and
// only host rank 0's text says anything. They append whole lines, a few hundred at most.
#ifndef SIM_OBSERVE_DEADLOCK_DEADLOCK_H
#define SIM_OBSERVE_DEADLOCK_DEADLOCK_H

#include "sim/network/network.h"
#include "sim/observe/symbols/symbolizer.h"

// For a machine at rest: the cycles and root causes, then each other blocked thread and stuck token.
void deadlock_append_report(Buffer *text, Network *network, const Symbolizer *symbolizer);

// At any time: the ready and the blocked threads. If there are more than `most`, alike ones are grouped.
void deadlock_append_threads(Buffer *text, Network *network, const Symbolizer *symbolizer, unsigned most);

// After a run that a program has ended: the ranks of an MPI program that did so by a fatal error or
// MPI_Abort.
void deadlock_append_rank_failures(Buffer *text, Network *network, const Symbolizer *symbolizer);

#endif
