// New communicators. Contexts are never used twice, so a message cannot reach a later communicator.
#include "mpi/collectives/collective.h"
#include "mpi/communicators/communicator.h"

// All ranks make the communicators that come from one as large as the world in the same order, so they need
// only count them. Those have every other pair of contexts, and the rest agree on one of the pairs between.
enum { CONTEXT_STEP = 4 };

static int last_counted = WORLD_CONTEXT, last_agreed = SELF_CONTEXT;

int __mpi_negotiate_context(void) {
    __mpi_allreduce(MPI_IN_PLACE, &last_agreed, 1, MPI_INT, MPI_MAX);
    return last_agreed += CONTEXT_STEP;
}

int __mpi_agree_on_context(void) {
    if (rank_state.comm->size < rank_state.size) return __mpi_negotiate_context();
    return last_counted += CONTEXT_STEP;
}

MPI_Comm __mpi_new_comm(MPI_Group group, int context) {
    if (group->rank == MPI_UNDEFINED) {
        __mpi_release_group(group);
        return MPI_COMM_NULL;
    }
    MPI_Comm comm = __mpi_allocate(sizeof *comm);
    *comm = (struct __mpi_comm){
        COMM_MAGIC, 1, context, group->size, group->rank, group, .handler = rank_state.comm->handler};
    return comm;
}
