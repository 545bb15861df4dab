// Cancelling. A send that has been copied is complete, and so cannot be cancelled.
#include "mpi/messages/request.h"

int MPI_Cancel(MPI_Request *handle) {
    if (__mpi_enter(CALL_Cancel, MPI_COMM_WORLD) || is_null(handle) ||
        (!*handle && fail(BAD_REQUEST, 0, 0)) || __mpi_is_bad_request(*handle))
        return rank_state.error;
    Request *request = active_request(*handle);
    if (!request || request->state != PENDING) return MPI_SUCCESS;
    if (request->capacity == SENDS)
        __mpi_withdraw(request);
    else
        __mpi_cancel(request);
    __mpi_progress(REPLY_AT_ONCE);
    return MPI_SUCCESS;
}

int MPI_Test_cancelled(const MPI_Status *status, int *flag) {
    *flag = status->__cancelled;
    return MPI_SUCCESS;
}
