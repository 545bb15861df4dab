// The steps of collectives, over the current call's communicator and with its tag.
//
// Broadcasts and reductions use a binomial tree: a rank's parent is the rank without its lowest set bit. Half
// of all its messages go to the next processor, so on a mesh the first levels stay within a row.
#ifndef MPI_COLLECTIVES_COLLECTIVE_H
#define MPI_COLLECTIVES_COLLECTIVE_H

#include "mpi/messages/message.h"

// The most that a collective allocates for a part of its data, unless one element is larger.
enum { CHUNK_BYTES = 1024 };

struct __mpi_op {
    int magic;
    MPI_User_function *function;
    int commutes;
};

void __mpi_broadcast(void *buffer, int count, MPI_Datatype type, int root);
void __mpi_allreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op);

INLINE void exchange_with(const void *out, int out_count, MPI_Datatype out_type, int to, void *in,
                          int in_count, MPI_Datatype in_type, int from) {
    __mpi_exchange(out, out_count, out_type, to, rank_state.tag, in, in_count, in_type, from, rank_state.tag,
                   MPI_STATUS_IGNORE);
}

INLINE char *element_at(const void *buffer, int index, MPI_Datatype type) {
    return (char *)buffer + index * type->extent;
}

INLINE bool is_predefined_op(MPI_Op op) {
    return (uintptr_t)op < OP_END;
}

bool __mpi_is_not_an_op(MPI_Op op);
bool __mpi_is_bad_reduction(const void *in, const void *out, int count, MPI_Datatype type, MPI_Op op);

// inout = in op inout
void __mpi_apply(const void *in, void *inout, int count, MPI_Datatype type, MPI_Op op);
OPTIONAL void __mpi_apply_user(const void *in, void *inout, int count, MPI_Datatype type, MPI_Op op);

// Two arrays of `count` elements, laid out as the program's are, in one block to be freed.
typedef struct Scratch {
    void *block;
    char *own, *other;
    int count;
} Scratch;

void __mpi_new_scratch(Scratch *scratch, int most, MPI_Datatype type);

#endif
