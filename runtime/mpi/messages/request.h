// The requests that a program holds.
#ifndef MPI_MESSAGES_REQUEST_H
#define MPI_MESSAGES_REQUEST_H

#include "mpi/messages/message.h"

// Its request only keeps the buffer, type and communicator. Each start makes an ordinary one.
typedef struct Persistent {
    Request request;
    MpiCall kind; // the call that made it
    int count, rank, tag;
    Request *active;
} Persistent;

// Stands for every send that was complete as soon as it began.
extern Request __mpi_sent;

// In the current communicator. They give NULL after an error.
Request *__mpi_start_send(const void *buffer, int count, MPI_Datatype type, int rank, int tag, int flags);
Request *__mpi_start_receive(void *buffer, int count, MPI_Datatype type, int rank, int tag);

// Makes a request keep its type and communicator alive, until it is released.
void __mpi_hold_arguments(Request *request, MPI_Datatype type);
void __mpi_release_request(Request *request);

// A null request is none.
bool __mpi_is_bad_request(MPI_Request request);

// NULL for a null or inactive request.
INLINE Request *active_request(MPI_Request request) {
    return request && request->state == PERSISTENT ? ((Persistent *)request)->active : request;
}

#endif
