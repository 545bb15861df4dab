// Probes are posted like receives, but leave their message where it is.
#include <limits.h>

#include "mpi/messages/message.h"

bool __mpi_prepare_probe(Request *probe, int rank, int tag) {
    bool has_peer = __mpi_prepare_receive(probe, NULL, 0, MPI_PACKED, rank, tag, NULL);
    if (has_peer) probe->envelope.flags |= IS_PROBE;
    probe->capacity = INT_MAX;
    return has_peer;
}

int __mpi_probe(int rank, int tag, MPI_Status *status) {
    Request probe;
    if (__mpi_prepare_probe(&probe, rank, tag)) __mpi_hand_over(&probe.envelope);
    __mpi_await(&probe);
    __mpi_report(&probe, status);
    return rank_state.error;
}

int MPI_Probe(int rank, int tag, MPI_Comm comm, MPI_Status *status) {
    return __mpi_enter(CALL_Probe, comm) ? rank_state.error : __mpi_probe(rank, tag, status);
}
