// Sending and receiving, with MPI_Send and MPI_Recv themselves so that their steps can be inlined.
#include "mpi/messages/message.h"

#include "mpi/communicators/communicator.h"

// In place of a peer's rank in the world.
enum { NO_PEER = MPI_PROC_NULL };

NEAR int __mpi_has_watches;

// The full checks, for arguments that the quick ones do not vouch for.
static OUTLINE int check_fully(const void *buffer, int count, MPI_Datatype type, int rank, int tag,
                               int least_tag) {
    MPI_Comm comm = rank_state.comm;
    if (rank == MPI_PROC_NULL && !count) return NO_PEER; // whatever the type
    if (__mpi_is_bad_buffer(buffer, count, type) || (tag < least_tag && fail(BAD_TAG, tag, 0)))
        return NO_PEER;
    if (rank == MPI_PROC_NULL || (rank == ANY && least_tag == ANY)) return rank;
    return is_bad_rank(rank, comm->size) ? NO_PEER : world_rank_of(comm->group, rank);
}

// Gives the peer. `least_tag` is ANY for a receive, which may have wildcards, and 0 for a send.
INLINE int check(const void *buffer, int count, MPI_Datatype type, int rank, int tag, int least_tag) {
    MPI_Comm comm = VARIABLE(rank_state.comm);
    if (tag >= least_tag && is_surely_good(buffer, count, type)) {
        if ((unsigned)rank < (unsigned)comm->size) return world_rank_of(comm->group, rank);
        if (rank == MPI_PROC_NULL || (rank == ANY && least_tag == ANY)) return rank;
    }
    return check_fully(buffer, count, type, rank, tag, least_tag);
}

// Sending

// For a message that could not take a slot at once. The receiver may have freed one, or some copies.
static OUTLINE void begin_slow_send(Request *send, const void *buffer, MPI_Datatype type, int bytes, int peer,
                                    int tag, int flags) {
    Envelope *message = NULL;
    send->state = COMPLETE;
    if (bytes <= EAGER_BYTES && !flags) {
        __mpi_progress(REPLY_AT_ONCE);
        if (__mpi_send_short(buffer, type, bytes, peer, tag, false)) return;
        message = __mpi_new_copy(bytes);
    }
    if (message) {
        __mpi_pack(buffer, type, 0, bytes, data_of(message));
    } else {
        message = &send->envelope;
        message->flags = bytes > EAGER_BYTES ? flags | IS_LONG : flags;
        send->state = PENDING;
        send->buffer = (char *)buffer;
        send->type = type;
        send->capacity = SENDS;
        send->moved = 0;
        send->withdrawal = 0;
        send->comm = rank_state.comm;
    }
    message->peer = peer;
    message->context = rank_state.context;
    message->tag = tag;
    message->bytes = bytes;
    message->serial = ++__mpi_last_serial;
    message->stamp = 0;
    __mpi_hand_over(message);
    __mpi_transmit(message);
}

void __mpi_begin_send(Request *send, const void *buffer, int count, MPI_Datatype type, int rank, int tag,
                      int flags) {
    int peer = check(buffer, count, type, rank, tag, 0);
    send->state = COMPLETE;
    if (peer == NO_PEER) return;
    int bytes = count * type->size;
    if (flags || !__mpi_send_short(buffer, type, bytes, peer, tag, false))
        begin_slow_send(send, buffer, type, bytes, peer, tag, flags);
}

static OUTLINE void send_slowly(const void *buffer, MPI_Datatype type, int bytes, int peer, int tag,
                                int flags) {
    Request send;
    begin_slow_send(&send, buffer, type, bytes, peer, tag, flags);
    __mpi_await(&send);
}

INLINE void send(const void *buffer, int count, MPI_Datatype type, int rank, int tag, int flags) {
    int peer = check(buffer, count, type, rank, tag, 0);
    if (peer == NO_PEER) return;
    int bytes = count * type->size;
    if (flags || !__mpi_send_short(buffer, type, bytes, peer, tag, false))
        send_slowly(buffer, type, bytes, peer, tag, flags);
}

int __mpi_send(const void *buffer, int count, MPI_Datatype type, int rank, int tag, int flags) {
    send(buffer, count, type, rank, tag, flags);
    return rank_state.error;
}

int MPI_Send(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm) {
    if (!enter(CALL_Send, comm)) send(buffer, count, type, rank, tag, 0);
    return rank_state.error;
}

void __mpi_send_to(const void *buffer, int count, MPI_Datatype type, int rank) {
    __mpi_send(buffer, count, type, rank, rank_state.tag, 0);
}

// Receiving

INLINE bool prepare_receive(Request *receive, void *buffer, int count, MPI_Datatype type, int rank, int tag,
                            Word *staging) {
    Envelope *pattern = &receive->envelope;
    int peer = pattern->peer = check(buffer, count, type, rank, tag, ANY);
    pattern->flags = IS_RECEIVE;
    if (peer == NO_PEER) {
        receive->state = COMPLETE;
        return false;
    }
    int capacity = count * type->size;
    pattern->context = rank_state.context;
    pattern->tag = tag;
    receive->words = buffer;
    receive->room = receive->capacity = capacity;
    if (needs_staging(buffer, type)) {
        receive->words = staging;
        receive->room = least(capacity, EAGER_BYTES);
    }
    receive->sources_left = 0;
    receive->state = PENDING;
    receive->buffer = buffer;
    receive->type = type;
    receive->moved = NOT_GRANTED;
    receive->comm = rank_state.comm;
    if (__mpi_forget_probes && __mpi_has_watches && staging) __mpi_forget_probes(pattern);
    return true;
}

Envelope *__mpi_prepare_receive(Request *receive, void *buffer, int count, MPI_Datatype type, int rank,
                                int tag, Word *staging) {
    receive = VARIABLE(receive);
    return prepare_receive(receive, buffer, count, type, rank, tag, staging) ? &receive->envelope : NULL;
}

static Word blocking_staging[EAGER_WORDS];

static OUTLINE bool prepare_blocking(void *buffer, int count, MPI_Datatype type, int rank, int tag) {
    return prepare_receive(&__mpi_blocking, buffer, count, type, rank, tag, blocking_staging);
}

INLINE void fill_status(const Request *receive, MPI_Status *status, int bytes) {
    status->MPI_SOURCE = group_rank_of(VARIABLE(receive->comm)->group, receive->envelope.peer);
    status->MPI_TAG = receive->envelope.tag;
    status->__bytes = bytes;
    status->__cancelled = false;
}

void __mpi_report(const Request *request, MPI_Status *status) {
    request = VARIABLE(request);
    const Envelope *message = &request->envelope;
    int flags = message->flags;
    if ((flags & (IS_RECEIVE | IS_CANCELLED)) != IS_RECEIVE || message->peer == NO_PEER) {
        if (!status) return;
        status->MPI_SOURCE = flags == IS_RECEIVE ? MPI_PROC_NULL : MPI_ANY_SOURCE;
        status->MPI_TAG = MPI_ANY_TAG;
        status->__bytes = 0;
        status->__cancelled = (flags & IS_CANCELLED) != 0;
        return;
    }
    if (status) fill_status(request, status, least(message->bytes, request->capacity));
    if (message->bytes <= request->capacity) return;
    rank_state.comm = request->comm;
    fail(TRUNCATED, message->bytes, request->capacity);
}

INLINE void finish_blocking(MPI_Status *status) {
    if (!__mpi_finish_blocking())
        __mpi_report(&__mpi_blocking, status);
    else if (status)
        fill_status(&__mpi_blocking, status, __mpi_blocking.envelope.bytes);
}

INLINE int receive(bool is_prepared, MPI_Status *status) {
    if (is_prepared) {
        __mpi_post_blocking();
        finish_blocking(status);
    } else {
        __mpi_report(&__mpi_blocking, status);
    }
    return rank_state.error;
}

OUTLINE int __mpi_receive(void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Status *status) {
    return receive(prepare_blocking(buffer, count, type, rank, tag), status);
}

int MPI_Recv(void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
             MPI_Status *status) {
    if (enter(CALL_Recv, comm)) return rank_state.error;
    return receive(prepare_receive(&__mpi_blocking, buffer, count, type, rank, tag, blocking_staging),
                   status);
}

void __mpi_receive_from(void *buffer, int count, MPI_Datatype type, int rank) {
    __mpi_receive(buffer, count, type, rank, rank_state.tag, MPI_STATUS_IGNORE);
}

// Both at once. The receive is posted first, so that the other side's message finds it.

static OUTLINE void exchange_slowly(const void *out, MPI_Datatype type, int bytes, int peer, int tag,
                                    MPI_Status *status) {
    Request send;
    __mpi_hand_over(&__mpi_blocking.envelope);
    begin_slow_send(&send, out, type, bytes, peer, tag, 0);
    __mpi_await(&send);
    __mpi_await(&__mpi_blocking);
    __mpi_report(&__mpi_blocking, status);
}

int __mpi_exchange(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag, void *in,
                   int in_count, MPI_Datatype in_type, int from, int in_tag, MPI_Status *status) {
    int peer = check(out, out_count, out_type, to, out_tag, 0);
    if (peer == NO_PEER) {
        __mpi_receive(in, in_count, in_type, rank_state.error && to != MPI_PROC_NULL ? MPI_PROC_NULL : from,
                      in_tag, status);
    } else if (!prepare_blocking(in, in_count, in_type, from, in_tag)) {
        __mpi_send(out, out_count, out_type, to, out_tag, 0);
        __mpi_report(&__mpi_blocking, status);
    } else if (__mpi_send_short(out, out_type, out_count * out_type->size, peer, out_tag, true)) {
        finish_blocking(status);
    } else {
        exchange_slowly(out, out_type, out_count * out_type->size, peer, out_tag, status);
    }
    return rank_state.error;
}
