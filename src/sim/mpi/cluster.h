// The Exchange between MPI ranks. If MPI fails, or a host rank has no memory for its mailbox, the job is
// aborted.
#ifndef SIM_MPI_CLUSTER_H
#define SIM_MPI_CLUSTER_H

#include "sim/network/exchange.h"

typedef struct Cluster Cluster;

// Ends the whole job with this message; it must not return.
typedef void ClusterAbort(const char *message);

// Starts MPI.
Cluster *cluster_join(ClusterAbort *abort_job);
Exchange *cluster_exchange(Cluster *cluster);

// Waits for the others and ends MPI. If some are still running, and wait for this host rank in vain, it
// aborts the job.
void cluster_leave(Cluster *cluster);

#endif
