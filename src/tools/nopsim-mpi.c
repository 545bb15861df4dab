#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "host/simulation.h"
#include "mpi/cluster.h"

static void abort_job(const char *message) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    fprintf(stderr, "nopsim: rank %d: %s\n", rank, message);
    MPI_Abort(MPI_COMM_WORLD, STATUS_HOST_FAILED);
    abort();
}

// Looking for network cards doubles Open MPI's start-up time, and a job on one host needs none.
static void prefer_shared_memory(void) {
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (all && here && strcmp(all, here) == 0) setenv("OMPI_MCA_pml", "ob1", false);
}

int main(int argc, char **argv) {
    prefer_shared_memory();
    MPI_Init(&argc, &argv);
    Cluster *cluster = cluster_join(abort_job);
    bool is_root = cluster_exchange(cluster)->rank == 0;
    int status = cli_main(argc, argv, cluster_exchange(cluster));
    if (!cluster_leave(cluster)) abort_job("it has ended before the others");
    MPI_Finalize();
    return is_root ? status : 0; // another's status would have mpirun kill rank 0
}
