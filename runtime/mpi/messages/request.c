// Starting and freeing requests.
#include "mpi/messages/request.h"

#include <stdlib.h>

#include "mpi/communicators/communicator.h"

Request __mpi_sent = {.state = COMPLETE};

void __mpi_hold_arguments(Request *request, MPI_Datatype type) {
    request->type = type;
    request->comm = rank_state.comm;
    request->comm->references++;
    hold_type(type);
}

void __mpi_release_request(Request *request) {
    if (request == &__mpi_sent) return;
    release_type(request->type);
    __mpi_release_comm(request->comm);
    request->state = 0;
    free(request);
}

void __mpi_finish_detached(Request *request) {
    if (request->capacity == SENDS) __mpi_background_sends--;
    request->state = COMPLETE;
    if (request->comm) __mpi_release_request(request); // else it lies in the attached buffer
}

bool __mpi_is_bad_request(MPI_Request request) {
    return request && request->state != PENDING && request->state != COMPLETE &&
           request->state != PERSISTENT && fail(BAD_REQUEST, 0, 0);
}

// Most short sends turn out to need no request, so one is kept ready.
Request *__mpi_start_send(const void *buffer, int count, MPI_Datatype type, int rank, int tag, int flags) {
    static Request *spare;
    Request *send = spare ? spare : (spare = __mpi_allocate(sizeof *send));
    __mpi_begin_send(send, buffer, count, type, rank, tag, flags);
    if (send->state == COMPLETE) return rank_state.error ? NULL : &__mpi_sent;
    spare = NULL;
    __mpi_hold_arguments(send, type);
    return send;
}

Request *__mpi_start_receive(void *buffer, int count, MPI_Datatype type, int rank, int tag) {
    if (rank == MPI_PROC_NULL && !count) type = MPI_PACKED;
    if (__mpi_is_bad_buffer(buffer, count, type)) return NULL;
    int staged = needs_staging(buffer, type) ? least(count * type->size, EAGER_BYTES) : 0;
    Request *receive = __mpi_allocate(sizeof *receive + sizeof(Word) * (size_t)words_for(staged));
    Envelope *pattern = __mpi_prepare_receive(receive, buffer, count, type, rank, tag, (Word *)(receive + 1));
    __mpi_hold_arguments(receive, type);
    if (pattern) __mpi_hand_over(pattern);
    if (!rank_state.error) return receive;
    __mpi_release_request(receive);
    return NULL;
}

static int send(MpiCall call, const void *buffer, int count, MPI_Datatype type, int rank, int tag,
                MPI_Comm comm, MPI_Request *request) {
    if (!__mpi_enter(call, comm) && !is_null(request))
        *request = __mpi_start_send(buffer, count, type, rank, tag, call == CALL_Issend ? IS_SYNCHRONOUS : 0);
    return rank_state.error;
}

int MPI_Isend(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
              MPI_Request *request) {
    return send(CALL_Isend, buffer, count, type, rank, tag, comm, request);
}

int MPI_Issend(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
               MPI_Request *request) {
    return send(CALL_Issend, buffer, count, type, rank, tag, comm, request);
}

int MPI_Irsend(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
               MPI_Request *request) {
    return send(CALL_Irsend, buffer, count, type, rank, tag, comm, request);
}

int MPI_Irecv(void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
              MPI_Request *request) {
    if (!__mpi_enter(CALL_Irecv, comm) && !is_null(request))
        *request = __mpi_start_receive(buffer, count, type, rank, tag);
    return rank_state.error;
}

int MPI_Request_free(MPI_Request *handle) {
    __mpi_enter_local(CALL_Request_free);
    if (is_null(handle) || (!*handle && fail(BAD_REQUEST, 0, 0)) || __mpi_is_bad_request(*handle))
        return rank_state.error;
    Request *active = active_request(*handle);
    if (active != *handle) __mpi_release_request(*handle);
    *handle = MPI_REQUEST_NULL;
    if (active && active->state == PENDING) {
        active->state = DETACHED;
        if (active->capacity == SENDS) __mpi_background_sends++;
    } else if (active) {
        __mpi_release_request(active);
    }
    return MPI_SUCCESS;
}
