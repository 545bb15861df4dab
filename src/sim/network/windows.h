// The loop that every partition runs: exchange, agree on the next window, run it.
#ifndef SIM_NETWORK_WINDOWS_H
#define SIM_NETWORK_WINDOWS_H

#include "sim/network/network.h"

// Runs partitions from the network's RunState on, until the host should get a turn: either one, while other
// threads or processes run the rest, or all that there are.
RunState windows_run(Network *network, unsigned first, unsigned count);

#endif
