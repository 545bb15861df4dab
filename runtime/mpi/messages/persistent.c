// Persistent requests.
#include "mpi/messages/request.h"

static int make(MpiCall call, const void *buffer, int count, MPI_Datatype type, int rank, int tag,
                MPI_Comm comm, MPI_Request *handle) {
    if (__mpi_enter(call, comm) || is_null(handle) || __mpi_is_bad_buffer(buffer, count, type))
        return rank_state.error;
    bool receives = call == CALL_Recv_init;
    if ((rank != MPI_PROC_NULL && !(receives && rank == ANY) && is_bad_rank(rank, comm->size)) ||
        (tag < (receives ? ANY : 0) && fail(BAD_TAG, tag, 0)))
        return rank_state.error;
    Persistent *persistent = __mpi_allocate(sizeof *persistent);
    *persistent = (Persistent){{.state = PERSISTENT, .buffer = (char *)buffer}, call, count, rank, tag, NULL};
    __mpi_hold_arguments(*handle = &persistent->request, type);
    return MPI_SUCCESS;
}

int MPI_Send_init(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
                  MPI_Request *request) {
    return make(CALL_Send_init, buffer, count, type, rank, tag, comm, request);
}

int MPI_Ssend_init(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
                   MPI_Request *request) {
    return make(CALL_Ssend_init, buffer, count, type, rank, tag, comm, request);
}

int MPI_Bsend_init(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
                   MPI_Request *request) {
    return make(CALL_Bsend_init, buffer, count, type, rank, tag, comm, request);
}

int MPI_Rsend_init(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
                   MPI_Request *request) {
    return make(CALL_Rsend_init, buffer, count, type, rank, tag, comm, request);
}

int MPI_Recv_init(void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
                  MPI_Request *request) {
    return make(CALL_Recv_init, buffer, count, type, rank, tag, comm, request);
}

// The program may have freed the communicator, so it is not checked.
static Request *start(const Persistent *p) {
    char *buffer = p->request.buffer;
    MPI_Datatype type = p->request.type;
    rank_state.comm = p->request.comm;
    rank_state.context = p->request.comm->context;
    if (p->kind == CALL_Recv_init) return __mpi_start_receive(buffer, p->count, type, p->rank, p->tag);
    if (p->kind == CALL_Bsend_init)
        return __mpi_buffered_send(buffer, p->count, type, p->rank, p->tag) ? NULL : &__mpi_sent;
    return __mpi_start_send(buffer, p->count, type, p->rank, p->tag,
                            p->kind == CALL_Ssend_init ? IS_SYNCHRONOUS : 0);
}

static int start_all(MpiCall call, int count, const MPI_Request *handles) {
    if (__mpi_enter(call, MPI_COMM_WORLD) || is_negative(count) || (count && is_null(handles)))
        return rank_state.error;
    for (int i = 0; i < count && !rank_state.error; i++) {
        Persistent *persistent = (Persistent *)handles[i];
        if (!persistent || persistent->request.state != PERSISTENT || persistent->active)
            fail(NOT_STARTABLE, 0, 0);
        else
            persistent->active = start(persistent);
    }
    return rank_state.error;
}

int MPI_Start(MPI_Request *request) {
    return start_all(CALL_Start, 1, request);
}

int MPI_Startall(int count, MPI_Request *requests) {
    return start_all(CALL_Startall, count, requests);
}
