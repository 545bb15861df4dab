// The program nopsim, alone or as one process of a cluster.
#ifndef SIM_CLI_CLI_H
#define SIM_CLI_CLI_H

#include "sim/network/exchange.h"

// Gives the exit status; in a cluster, host rank 0's is the one that counts. `cluster` may be NULL.
int cli_main(int argc, char **argv, Exchange *cluster);

#endif
