// What the ranks of a cluster do together to look like one nopsim. With `cluster` NULL there is only this
// one.
#ifndef SIM_CLI_HOST_RANKS_H
#define SIM_CLI_HOST_RANKS_H

#include "sim/network/exchange.h"
#include "sim/observe/message_sink.h"

// Whether a step has worked on every rank. If it has failed only on others, rank 0 gets the first one's
// error.
bool ranks_succeeded(Exchange *cluster, bool done, Error *error);

// A voice that keeps its lines, each of which begins with a tick, for ranks_merge_lines.
Voice ranks_keep_lines(Buffer *lines);

// Says all ranks' lines, by tick and then by rank, and empties the buffer.
void ranks_merge_lines(Exchange *cluster, Buffer *lines, const Voice *voice);

#endif
