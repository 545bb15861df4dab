// The other blocking sends and receives.
#include <stdlib.h>

#include "mpi/messages/message.h"

int MPI_Rsend(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm) {
    return __mpi_enter(CALL_Rsend, comm) ? rank_state.error : __mpi_send(buffer, count, type, rank, tag, 0);
}

int MPI_Ssend(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm) {
    if (__mpi_enter(CALL_Ssend, comm)) return rank_state.error;
    return __mpi_send(buffer, count, type, rank, tag, IS_SYNCHRONOUS);
}

int MPI_Sendrecv(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag, void *in,
                 int in_count, MPI_Datatype in_type, int from, int in_tag, MPI_Comm comm,
                 MPI_Status *status) {
    if (__mpi_enter(CALL_Sendrecv, comm)) return rank_state.error;
    return __mpi_exchange(out, out_count, out_type, to, out_tag, in, in_count, in_type, from, in_tag, status);
}

int __mpi_replace(void *buffer, int count, MPI_Datatype type, int to, int out_tag, int from, int in_tag,
                  MPI_Status *status) {
    if (__mpi_is_bad_buffer(buffer, count, type)) return rank_state.error;
    int bytes = count * type->size;
    void *packed = __mpi_allocate((size_t)bytes + 1);
    __mpi_pack(buffer, type, 0, bytes, packed);
    __mpi_exchange(packed, bytes, MPI_PACKED, to, out_tag, buffer, count, type, from, in_tag, status);
    free(packed);
    return rank_state.error;
}

int MPI_Sendrecv_replace(void *buffer, int count, MPI_Datatype type, int to, int out_tag, int from,
                         int in_tag, MPI_Comm comm, MPI_Status *status) {
    if (__mpi_enter(CALL_Sendrecv_replace, comm)) return rank_state.error;
    return __mpi_replace(buffer, count, type, to, out_tag, from, in_tag, status);
}
