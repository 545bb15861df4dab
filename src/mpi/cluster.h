// The Exchange between MPI ranks. If MPI fails, or a rank has no memory for its mail, the job is aborted.
#ifndef MPI_CLUSTER_H
#define MPI_CLUSTER_H

#include "network/exchange.h"

typedef struct Cluster Cluster;

// Ends the whole job with this message; it must not return.
typedef void ClusterAbort(const char *message);

// MPI must have been initialised.
Cluster *cluster_join(ClusterAbort *abort_job);
Exchange *cluster_exchange(Cluster *cluster);

// Waits for the others and frees the cluster. False if some are still running, and wait for this rank in
// vain.
bool cluster_leave(Cluster *cluster);

#endif
