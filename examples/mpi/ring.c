// Each rank passes a block of numbers to the next. This hangs if the block is long: every rank is still
// sending when it should receive. Usage: ring [COUNT]
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST = 1000, TAG = 7 };

static int out[MOST], in[MOST];

int main(int argc, char **argv) {
    int rank, size, count = argc > 1 ? atoi(argv[1]) : MOST;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (count < 1 || count > MOST) MPI_Abort(MPI_COMM_WORLD, 2);
    int next = (rank + 1) % size, previous = (rank + size - 1) % size;

    out[0] = rank;
    MPI_Send(out, count, MPI_INT, next, TAG, MPI_COMM_WORLD);
    MPI_Recv(in, count, MPI_INT, previous, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);

    if (rank == 0) printf("rank 0 heard from rank %d\n", in[0]);
    MPI_Finalize();
    return 0;
}
