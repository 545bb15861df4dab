// Barrier and broadcast.
#include "mpi/collectives/collective.h"

// The tree is turned so that the root is its rank 0.
void __mpi_broadcast(void *buffer, int count, MPI_Datatype type, int root) {
    unsigned size = (unsigned)rank_state.comm->size, turn = (unsigned)root, step = 1;
    unsigned place = ((unsigned)rank_state.comm->rank + size - turn) % size;
    while (!(place & step) && step < size) step *= 2;
    if (place) __mpi_receive_from(buffer, count, type, (int)((place - step + turn) % size));
    while (step /= 2)
        if (place + step < size) __mpi_send_to(buffer, count, type, (int)((place + step + turn) % size));
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype type, int root, MPI_Comm comm) {
    if (!__mpi_enter_rooted(CALL_Bcast, comm, root) && !__mpi_is_bad_buffer(buffer, count, type))
        __mpi_broadcast(buffer, count, type, root);
    return rank_state.error;
}

int MPI_Barrier(MPI_Comm comm) {
    if (__mpi_enter_collective(CALL_Barrier, comm)) return rank_state.error;
    int rank = comm->rank;
    for (int step = 1; !(rank & step) && rank + step < comm->size; step *= 2)
        __mpi_receive_from(NULL, 0, MPI_INT, rank + step);
    if (rank) __mpi_send_to(NULL, 0, MPI_INT, rank & (rank - 1));
    __mpi_broadcast(NULL, 0, MPI_INT, 0);
    return rank_state.error;
}
