// Letting go of groups and communicators. The predefined ones keep a reference of their own.
#include <stdlib.h>

#include "mpi/communicators/communicator.h"

void __mpi_release_group(MPI_Group group) {
    if (group == &__mpi_group_world || !group->size || --group->references) return;
    group->magic = 0;
    free(group);
}

void __mpi_release_comm(MPI_Comm comm) {
    if (--comm->references) return;
    if (rank_state.comm == comm) rank_state.comm = MPI_COMM_WORLD;
    __mpi_release_group(comm->group);
    free(comm->grid);
    free(comm->name);
    free(comm);
}
