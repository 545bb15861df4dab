// Gathers and scatters. The root deals with each rank in turn, so that no other needs room for more than its
// own block.
#include "mpi/collectives/collective.h"

// Without `counts`, each block has `count` elements and follows the last.
static void move_blocks(bool gathers, void *own, int own_count, MPI_Datatype own_type, void *all, int count,
                        const int *counts, const int *offsets, MPI_Datatype type, int root) {
    MPI_Comm comm = rank_state.comm;
    if (comm->rank != root) {
        if (gathers)
            __mpi_send_to(own, own_count, own_type, root);
        else
            __mpi_receive_from(own, own_count, own_type, root);
        return;
    }
    if (__mpi_is_not_a_type(type) || (own != MPI_IN_PLACE && __mpi_is_bad_buffer(own, own_count, own_type)))
        return;
    for (int rank = 0; rank < comm->size; rank++) {
        if (counts) count = counts[rank];
        if (__mpi_is_bad_buffer(all, count, type)) return;
        char *block = element_at(all, counts ? offsets[rank] : rank * count, type);
        if (rank != root && gathers)
            __mpi_receive_from(block, count, type, rank);
        else if (rank != root)
            __mpi_send_to(block, count, type, rank);
        else if (own != MPI_IN_PLACE && gathers)
            __mpi_copy(own, own_count, own_type, block, count, type);
        else if (own != MPI_IN_PLACE)
            __mpi_copy(block, count, type, own, own_count, own_type);
    }
}

static bool enter_varying(MpiCall call, MPI_Comm comm, int root, const int *counts, const int *offsets) {
    return __mpi_enter_rooted(call, comm, root) ||
           (comm->rank == root && (is_null(counts) || is_null(offsets)));
}

int MPI_Gather(const void *in, int in_count, MPI_Datatype in_type, void *out, int count, MPI_Datatype type,
               int root, MPI_Comm comm) {
    if (!__mpi_enter_rooted(CALL_Gather, comm, root))
        move_blocks(true, (void *)in, in_count, in_type, out, count, NULL, NULL, type, root);
    return rank_state.error;
}

int MPI_Gatherv(const void *in, int in_count, MPI_Datatype in_type, void *out, const int *counts,
                const int *offsets, MPI_Datatype type, int root, MPI_Comm comm) {
    if (!enter_varying(CALL_Gatherv, comm, root, counts, offsets))
        move_blocks(true, (void *)in, in_count, in_type, out, 0, counts, offsets, type, root);
    return rank_state.error;
}

int MPI_Scatter(const void *in, int count, MPI_Datatype type, void *out, int out_count, MPI_Datatype out_type,
                int root, MPI_Comm comm) {
    if (!__mpi_enter_rooted(CALL_Scatter, comm, root))
        move_blocks(false, out, out_count, out_type, (void *)in, count, NULL, NULL, type, root);
    return rank_state.error;
}

int MPI_Scatterv(const void *in, const int *counts, const int *offsets, MPI_Datatype type, void *out,
                 int out_count, MPI_Datatype out_type, int root, MPI_Comm comm) {
    if (!enter_varying(CALL_Scatterv, comm, root, counts, offsets))
        move_blocks(false, out, out_count, out_type, (void *)in, 0, counts, offsets, type, root);
    return rank_state.error;
}
