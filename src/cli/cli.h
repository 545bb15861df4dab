// The program nopsim, alone or as one process of a cluster.
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "network/exchange.h"

// Gives the exit status; in a cluster, rank 0's is the one that counts. `cluster` may be NULL.
int cli_main(int argc, char **argv, Exchange *cluster);

#endif
