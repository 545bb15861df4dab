// The loop that every partition runs: exchange, agree on the next window, run it.
#ifndef NETWORK_WINDOWS_H
#define NETWORK_WINDOWS_H

#include "network/network.h"

// Runs one of this process's partitions from the network's course on, until the host should get a turn.
Course windows_run(Network *network, unsigned member);

#endif
