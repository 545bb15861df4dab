// Reductions. All go to rank 0 first, in the order of the ranks, so a result depends neither on the root nor
// on whether the operation commutes. Long ones go a chunk at a time.
#include <stdlib.h>

#include "mpi/collectives/collective.h"

enum { ALIGNMENT = 16 };

bool __mpi_is_not_an_op(MPI_Op op) {
    return (!op || (!is_predefined_op(op) && op->magic != OP_MAGIC)) && fail(BAD_OP, 0, 0);
}

static bool is_bad_op(MPI_Op op, MPI_Datatype type) {
    return __mpi_is_not_an_op(op) ||
           (is_predefined_op(op) && (!type->combine || !type->combine(NULL, NULL, 0, (uintptr_t)op)) &&
            fail(UNFIT_OP, 0, 0));
}

void __mpi_apply(const void *in, void *inout, int count, MPI_Datatype type, MPI_Op op) {
    if (is_predefined_op(op))
        type->combine(in, inout, count * type->extent, (uintptr_t)op);
    else
        __mpi_apply_user(in, inout, count, type, op);
}

// A user's operation may copy whole elements, so there is room for the gaps at their ends too.
void __mpi_new_scratch(Scratch *scratch, int most, MPI_Datatype type) {
    int extent = type->extent,
        count = extent > 0 && extent < CHUNK_BYTES ? least(most, CHUNK_BYTES / extent) : 1;
    int low = least(true_lower_of(type), lower_of(type)) & -ALIGNMENT;
    int high = -least(-true_upper_of(type), -lower_of(type) - extent);
    int bytes = ((count ? count - 1 : 0) * extent + high - low + ALIGNMENT) & -ALIGNMENT;
    scratch->block = __mpi_allocate(2 * (size_t)bytes);
    scratch->own = (char *)scratch->block - low;
    scratch->other = scratch->own + bytes;
    scratch->count = count;
}

// Reduces at most a scratch's count. Rank 0 has the result in scratch->own.
static void reduce_chunk(Scratch *scratch, const void *in, int count, MPI_Datatype type, MPI_Op op) {
    int rank = rank_state.comm->rank, size = rank_state.comm->size;
    for (int step = 1; !(rank & step) && rank + step < size; step *= 2) {
        char *sum = scratch->other;
        __mpi_receive_from(sum, count, type, rank + step);
        __mpi_apply(in, sum, count, type, op);
        scratch->other = scratch->own;
        in = scratch->own = sum;
    }
    if (rank)
        __mpi_send_to(in, count, type, rank & (rank - 1));
    else
        __mpi_copy(in, count, type, scratch->own, count, type);
}

// Hands a part of rank 0's result to its owner.
static void deliver(const void *result, void *out, int count, MPI_Datatype type, int owner) {
    int rank = rank_state.comm->rank;
    if (!rank && !owner)
        __mpi_copy(result, count, type, out, count, type);
    else if (!rank)
        __mpi_send_to(result, count, type, owner);
    else if (rank == owner)
        __mpi_receive_from(out, count, type, 0);
}

static void reduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op, int root) {
    Scratch scratch;
    if (in == MPI_IN_PLACE) in = out;
    __mpi_new_scratch(&scratch, count, type);
    for (int done = 0, part; (part = least(count - done, scratch.count)) > 0; done += part) {
        reduce_chunk(&scratch, element_at(in, done, type), part, type, op);
        deliver(scratch.own, element_at(out, done, type), part, type, root);
    }
    free(scratch.block);
}

void __mpi_allreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op) {
    reduce(in, out, count, type, op, 0);
    __mpi_broadcast(out, count, type, 0);
}

bool __mpi_is_bad_reduction(const void *in, const void *out, int count, MPI_Datatype type, MPI_Op op) {
    return __mpi_is_bad_buffer(out, count, type) ||
           (in != MPI_IN_PLACE && __mpi_is_bad_buffer(in, count, type)) || is_bad_op(op, type);
}

int MPI_Reduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op, int root, MPI_Comm comm) {
    if (!__mpi_enter_rooted(CALL_Reduce, comm, root) &&
        !__mpi_is_bad_reduction(in, comm->rank == root ? out : in, count, type, op))
        reduce(in, out, count, type, op, root);
    return rank_state.error;
}

int MPI_Allreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
    if (!__mpi_enter_collective(CALL_Allreduce, comm) && !__mpi_is_bad_reduction(in, out, count, type, op))
        __mpi_allreduce(in, out, count, type, op);
    return rank_state.error;
}

int MPI_Reduce_local(const void *in, void *inout, int count, MPI_Datatype type, MPI_Op op) {
    __mpi_enter_local(CALL_Reduce_local);
    if (!__mpi_is_bad_reduction(inout, in, count, type, op) && count) __mpi_apply(in, inout, count, type, op);
    return rank_state.error;
}

// With a step of 0, all ranks have the first count.
static void reduce_scatter(const void *in, void *out, const int *counts, int step, MPI_Datatype type,
                           MPI_Op op) {
    int total = 0, owner = 0, given = 0; // of the owner's count
    for (int rank = 0; rank < rank_state.comm->size; rank++) {
        if (is_negative(counts[rank * step])) return;
        total += counts[rank * step];
    }
    if (in == MPI_IN_PLACE) in = out;
    if (__mpi_is_bad_buffer(out, counts[rank_state.comm->rank * step], type) ||
        __mpi_is_bad_reduction(in, in, total, type, op))
        return;
    Scratch scratch;
    __mpi_new_scratch(&scratch, total, type);
    for (int done = 0, part; (part = least(total - done, scratch.count)) > 0; done += part) {
        reduce_chunk(&scratch, element_at(in, done, type), part, type, op);
        for (int at = 0, share; at < part; at += share, given += share) {
            for (; given == counts[owner * step]; owner++) given = 0;
            share = least(part - at, counts[owner * step] - given);
            deliver(element_at(scratch.own, at, type), element_at(out, given, type), share, type, owner);
        }
    }
    free(scratch.block);
}

int MPI_Reduce_scatter(const void *in, void *out, const int *counts, MPI_Datatype type, MPI_Op op,
                       MPI_Comm comm) {
    if (!__mpi_enter_collective(CALL_Reduce_scatter, comm) && !is_null(counts))
        reduce_scatter(in, out, counts, 1, type, op);
    return rank_state.error;
}

int MPI_Reduce_scatter_block(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
    if (!__mpi_enter_collective(CALL_Reduce_scatter_block, comm))
        reduce_scatter(in, out, &count, 0, type, op);
    return rank_state.error;
}
