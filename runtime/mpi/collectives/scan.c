// Scans. In each round a rank passes on what it has summed so far, twice as far as in the round before.
#include <stdlib.h>

#include "mpi/collectives/collective.h"

// Shifts the ranks' arrays up by a distance. Gives whether this rank has received one.
static bool shift(const void *out, void *in, int count, MPI_Datatype type, int distance) {
    int rank = rank_state.comm->rank;
    exchange_with(out, count, type, rank + distance < rank_state.comm->size ? rank + distance : MPI_PROC_NULL,
                  in, count, type, rank >= distance ? rank - distance : MPI_PROC_NULL);
    return rank >= distance;
}

static int scan(MpiCall call, const void *in, void *out, int count, MPI_Datatype type, MPI_Op op,
                MPI_Comm comm) {
    if (__mpi_enter_collective(call, comm)) return rank_state.error;
    if (in == MPI_IN_PLACE) in = out;
    if (__mpi_is_bad_reduction(in, call == CALL_Exscan && !comm->rank ? in : out, count, type, op))
        return rank_state.error;
    Scratch scratch;
    __mpi_new_scratch(&scratch, count, type);
    for (int done = 0, part; (part = least(count - done, scratch.count)) > 0; done += part) {
        __mpi_copy(element_at(in, done, type), part, type, scratch.own, part, type);
        for (int distance = 1; distance < comm->size; distance *= 2)
            if (shift(scratch.own, scratch.other, part, type, distance))
                __mpi_apply(scratch.other, scratch.own, part, type, op);
        if (call == CALL_Scan)
            __mpi_copy(scratch.own, part, type, element_at(out, done, type), part, type);
        else
            shift(scratch.own, comm->rank ? element_at(out, done, type) : scratch.other, part, type, 1);
    }
    free(scratch.block);
    return rank_state.error;
}

int MPI_Scan(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
    return scan(CALL_Scan, in, out, count, type, op, comm);
}

int MPI_Exscan(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
    return scan(CALL_Exscan, in, out, count, type, op, comm);
}
