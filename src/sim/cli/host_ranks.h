// What the host ranks of a cluster do together to look like one nopsim. With `cluster` NULL there is only
// this one.
#ifndef SIM_CLI_HOST_RANKS_H
#define SIM_CLI_HOST_RANKS_H

#include "sim/network/exchange.h"
#include "sim/observe/message_sink.h"

// Whether a step has worked on every host rank. If it has failed only on others, host rank 0 gets the first
// one's error.
bool host_ranks_succeeded(Exchange *cluster, bool done, Error *error);

// A message sink that keeps its lines, each of which begins with a tick, for host_ranks_merge_lines.
MessageSink host_ranks_keep_lines(Buffer *lines);

// Says all host ranks' lines, by tick and then by host rank, and empties the buffer.
void host_ranks_merge_lines(Exchange *cluster, Buffer *lines, const MessageSink *message_sink);

#endif
