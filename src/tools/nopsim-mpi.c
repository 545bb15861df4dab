#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/cli/cli.h"
#include "sim/host/simulation.h"
#include "sim/mpi/cluster.h"

static void abort_job(const char *message) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    fprintf(stderr, "nopsim: rank %d: %s\n", rank, message);
    MPI_Abort(MPI_COMM_WORLD, STATUS_HOST_FAILED);
    abort();
}

int main(int argc, char **argv) {
    Cluster *cluster = cluster_join(abort_job);
    bool is_root = cluster_exchange(cluster)->host_rank == 0;
    int status = cli_main(argc, argv, cluster_exchange(cluster));
    cluster_leave(cluster);
    return is_root ? status : 0; // another's status would have mpirun kill host rank 0
}
