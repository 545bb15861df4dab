// The nodes and edges of the wait graph in words.
#ifndef SIM_OBSERVE_DEADLOCK_WAIT_TEXT_H
#define SIM_OBSERVE_DEADLOCK_WAIT_TEXT_H

#include "sim/observe/deadlock/wait_graph.h"
#include "sim/observe/part_names.h"
#include "sim/observe/symbols/symbolizer.h"

// "processor 5 unit 0 thread 1", "processor 5 link 2", "rank 5".
PartName wait_name(const WaitGraph *graph, Part part);

// Lines that say where an actor stands and, indented further, each step from it to the next actor. Without
// `guess`, which only a machine at rest warrants, they leave out the hints and the steps of moving paths.
void wait_append_actor(Buffer *text, const WaitGraph *graph, const Symbolizer *symbolizer, uint32_t node,
                       bool guess);

// The outermost function that a thread is known to be in, which tells best what it is for.
void wait_append_function(Buffer *text, const Symbolizer *symbolizer, const Waiter *waiter);

// "A likely cycle of 5 threads", "A likely cause".
void wait_append_component_title(Buffer *text, const WaitGraph *graph, const Component *component);

// The rank that this one waits for, or NULL.
const MpiRank *wait_peer_of(const WaitGraph *graph, const MpiRank *rank);

#endif
