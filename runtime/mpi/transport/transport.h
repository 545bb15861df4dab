// Sends and receives as the rest of the library sees them. protocol.h tells how they work.
#ifndef MPI_TRANSPORT_TRANSPORT_H
#define MPI_TRANSPORT_TRANSPORT_H

#include "mpi/datatypes/datatype.h"

// A receive whose buffer cannot take whole words in order has a staging area of this size, or of its own if
// that is less.
enum { EAGER_WORDS = EAGER_BYTES / 4 };

// Also the magic numbers of requests.
typedef enum RequestState {
    PENDING = 111,
    COMPLETE,
    DETACHED,  // pending, but the program has freed it
    PERSISTENT // see messages/request.h
} RequestState;

typedef struct __mpi_request {
    Envelope envelope;
    MPI_Comm comm; // the caller's alone
    union {
        struct {
            Word *words; // where the receiver stores the next `room` bytes,
            int room;
            Word tail; // except for a last part of a word, whose other bytes are not its to write
            int next_source, sources_left; // to be asked for a dropped message
        };
        struct {
            Word withdrawal; // the number of the attempt to cancel this send, or 0
            Word partner;    // and the next two: the latest grant of a long send
            int granted;
            int is_last_grant;
        };
    };

    // The receiver leaves these alone.
    RequestState state;
    char *buffer;
    MPI_Datatype type;
    int capacity; // of a receive in bytes, or SENDS
    int moved;    // of a long message, or NOT_GRANTED
} Request;

_Static_assert(offsetof(Request, comm) == offsetof(RequestHead, comm), "the simulator reads it there");

enum { SENDS = -1, NOT_GRANTED = -1 };

typedef enum ReplyMode { NO_REPLY = 0, REPLY_AT_ONCE = 1 << 3, REPLY_WITH_NEWS = 1 << 4 } ReplyMode;

// These three are linked only if the program has messages. The last returns once the port has input.
OPTIONAL void __mpi_start_transport(void);
OPTIONAL void __mpi_await_background(void);
OPTIONAL void __mpi_serve_until_input(int port);

// The request of a blocking receive. Both threads have quicker code for it, since its address is a constant.
extern Request __mpi_blocking;

// Post that request, and then complete it. No other command may come between them. The second is true if the
// message has surely fitted.
void __mpi_post_blocking(void);
bool __mpi_finish_blocking(void);

// Hands over an envelope.
void __mpi_hand_over(Envelope *envelope);

// Sends a message that has just been handed over.
void __mpi_transmit(const Envelope *message);

// A receive or probe that is still posted completes with IS_CANCELLED.
void __mpi_cancel(Request *request);

// Likewise a send that has not been matched or acknowledged, once the other rank has answered.
void __mpi_withdraw(Request *send);

void __mpi_progress(ReplyMode mode);
void __mpi_await(Request *request);

// Sends a message in the current context at once, with no request. False if it is not short, or no slot is
// free. Otherwise it can post the blocking request just before.
bool __mpi_send_short(const void *buffer, MPI_Datatype type, int bytes, int peer, int tag,
                      bool posts_blocking);

// An envelope with room for the data and with its flags set, or NULL if the library has no room.
Envelope *__mpi_new_copy(int bytes);

extern uint32_t __mpi_last_serial;

INLINE bool needs_staging(const void *buffer, MPI_Datatype type) {
    return !type->is_plain || !is_aligned(buffer);
}

INLINE Word *data_of(const Envelope *copy) {
    return (Word *)(copy + 1);
}

// Called when a DETACHED request completes.
OPTIONAL void __mpi_finish_detached(Request *request);

// Sends that are pending without the program's knowledge. MPI_Finalize waits for them.
extern int __mpi_background_sends;

#endif
