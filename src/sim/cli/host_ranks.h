// What the host ranks of a cluster do together to look like one nopsim. With `cluster` NULL there is only
// this one.
#ifndef SIM_CLI_HOST_RANKS_H
#define SIM_CLI_HOST_RANKS_H

#include "sim/network/exchange.h"

// Whether a step has worked on every host rank. If it has failed only on others, host rank 0 gets the first
// one's error.
bool host_ranks_succeeded(Exchange *cluster, bool done, Error *error);

#endif
