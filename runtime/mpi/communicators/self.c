// MPI_COMM_SELF, apart so that a program that does not name it does not pay for it.
#include "mpi/communicators/communicator.h"

struct __mpi_comm __mpi_comm_self = {
    .references = 1, .context = SELF_CONTEXT, .size = 1, .handler = MPI_ERRORS_ARE_FATAL};

void __mpi_start_self(void) {
    MPI_Group group = NULL;
    __mpi_add_range(&group, rank_state.rank, 1, 1);
    __mpi_comm_self.group = __mpi_finish_group(group);
    __mpi_comm_self.magic = COMM_MAGIC;
}

void __mpi_end_self(void) {
    if (__mpi_delete_attributes) __mpi_delete_attributes(MPI_COMM_SELF);
    __mpi_comm_self.magic = 0;
}
