// Sends and receives in the current call's communicator and context, by its ranks.
#ifndef MPI_MESSAGES_MESSAGE_H
#define MPI_MESSAGES_MESSAGE_H

#include "mpi/datatypes/datatype.h"
#include "mpi/transport/transport.h"

// These check the arguments and fill in the request, which must be awaited if it is left PENDING. The first
// also starts the send. The second gives the envelope to hand over, or NULL if there is none.
void __mpi_begin_send(Request *send, const void *buffer, int count, MPI_Datatype type, int rank, int tag,
                      int flags);
Envelope *__mpi_prepare_receive(Request *receive, void *buffer, int count, MPI_Datatype type, int rank,
                                int tag, Word *staging);

// For a complete request: fills in the status, unless that is ignored, and fails if the message was
// truncated.
void __mpi_report(const Request *request, MPI_Status *status);

// These block, and give the call's error.
int __mpi_send(const void *buffer, int count, MPI_Datatype type, int rank, int tag, int flags);
int __mpi_receive(void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Status *status);
int __mpi_exchange(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag, void *in,
                   int in_count, MPI_Datatype in_type, int from, int in_tag, MPI_Status *status);
int __mpi_replace(void *buffer, int count, MPI_Datatype type, int to, int out_tag, int from, int in_tag,
                  MPI_Status *status);

// With the tag of the current collective.
void __mpi_send_to(const void *buffer, int count, MPI_Datatype type, int rank);
void __mpi_receive_from(void *buffer, int count, MPI_Datatype type, int rank);

// Copies the message to the attached buffer and starts it.
int __mpi_buffered_send(const void *buffer, int count, MPI_Datatype type, int rank, int tag);

// The first is true if the probe is to be handed over. The second waits for a message, and leaves it.
bool __mpi_prepare_probe(Request *probe, int rank, int tag);
int __mpi_probe(int rank, int tag, MPI_Status *status);

// Once MPI_Iprobe has been called, this comes before each receive, which may take what that has found.
extern int __mpi_has_watches;
OPTIONAL void __mpi_forget_probes(const Envelope *receive);

#endif
