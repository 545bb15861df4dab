#include "mpi/messages/message.h"

#include "mpi/communicators/communicator.h"

// Also sets the peer, if the call has one.
INLINE bool has_peer(Envelope *envelope, int rank) {
    MPI_Comm comm = rank_state.comm;
    if ((unsigned)rank >= (unsigned)comm->size) {
        if (rank != MPI_PROC_NULL) __mpi_fail(BAD_RANK, rank, comm->size - 1);
        return false;
    }
    envelope->peer = world_rank_of(comm->group, rank);
    return true;
}

// A word at a time is quicker than memcpy for the few of a copy. A last part of a word is read whole.
INLINE void fill_copy(Envelope *copy, const void *buffer, MPI_Datatype type, int bytes) {
    if (needs_staging(buffer, type)) {
        __mpi_pack(buffer, type, 0, bytes, data_of(copy));
        return;
    }
    const Word *from = buffer;
    Word *to = data_of(copy);
    for (int i = words_for(bytes); i--;) to[i] = from[i];
}

Envelope *__mpi_prepare_send(Request *send, const void *buffer, int count, MPI_Datatype type, int rank,
                             int tag, int flags) {
    Envelope *message = &send->envelope;
    send->state = COMPLETE;
    message->flags = 0;
    if (__mpi_is_bad_buffer(buffer, count, type) || (tag < 0 && __mpi_fail(BAD_TAG, tag, 0)) ||
        !has_peer(message, rank))
        return NULL;
    int bytes = count * type->size;
    Envelope *copy = bytes <= EAGER_BYTES && !flags ? __mpi_new_copy(bytes, tag) : NULL;
    if (copy) {
        fill_copy(copy, buffer, type, bytes);
        copy->peer = message->peer;
        message = copy;
    } else {
        message->flags = bytes > EAGER_BYTES ? flags | IS_LONG : flags;
        message->id = (int)(uintptr_t)message;
        send->state = PENDING;
        send->buffer = (char *)buffer;
        send->type = type;
        send->capacity = SENDS;
        send->moved = 0;
        send->withdrawal = 0;
        send->comm = rank_state.comm;
    }
    message->next = NULL;
    message->context = rank_state.context;
    message->tag = tag;
    message->bytes = bytes;
    message->stamp = 0;
    return message;
}

Envelope *__mpi_prepare_receive(Request *receive, void *buffer, int count, MPI_Datatype type, int rank,
                                int tag, Word *staging) {
    Envelope *pattern = &receive->envelope;
    pattern->flags = IS_RECEIVE;
    pattern->peer = ANY;
    if (__mpi_is_bad_buffer(buffer, count, type) || (tag < ANY && __mpi_fail(BAD_TAG, tag, 0)) ||
        (rank != ANY && !has_peer(pattern, rank))) {
        pattern->peer = MPI_PROC_NULL;
        receive->state = COMPLETE;
        return NULL;
    }
    int capacity = count * type->size;
    pattern->next = NULL;
    pattern->context = rank_state.context;
    pattern->tag = tag;
    receive->capacity = capacity;
    if (needs_staging(buffer, type)) {
        receive->words = staging;
        receive->room = least(capacity, EAGER_BYTES);
    } else {
        receive->words = buffer;
        receive->room = capacity;
    }
    receive->sources_left = 0;
    receive->state = PENDING;
    receive->buffer = buffer;
    receive->type = type;
    receive->moved = NOT_GRANTED;
    receive->comm = rank_state.comm;
    if (__mpi_forget_probes && staging) __mpi_forget_probes(pattern);
    return pattern;
}

void __mpi_report(const Request *request, MPI_Status *status) {
    const Envelope *message = &request->envelope;
    int flags = message->flags, peer = message->peer;
    if ((flags & (IS_RECEIVE | IS_CANCELLED)) != IS_RECEIVE || peer == MPI_PROC_NULL) {
        if (!status) return;
        status->MPI_SOURCE = flags == IS_RECEIVE ? MPI_PROC_NULL : MPI_ANY_SOURCE;
        status->MPI_TAG = MPI_ANY_TAG;
        status->__bytes = 0;
        status->__cancelled = (flags & IS_CANCELLED) != 0;
        return;
    }
    int bytes = message->bytes;
    if (bytes > request->capacity) {
        rank_state.comm = request->comm;
        __mpi_fail(TRUNCATED, bytes, request->capacity);
        bytes = request->capacity;
    }
    if (!status) return;
    status->MPI_SOURCE = group_rank_of(request->comm->group, peer);
    status->MPI_TAG = message->tag;
    status->__bytes = bytes;
    status->__cancelled = false;
}

int __mpi_send(const void *buffer, int count, MPI_Datatype type, int rank, int tag, int flags) {
    Request send;
    Envelope *message = __mpi_prepare_send(&send, buffer, count, type, rank, tag, flags);
    if (message) start_send(message);
    if (send.state == PENDING) __mpi_await(&send);
    return rank_state.error;
}

// Posts the receive, sends the message if there is one, and waits: all with one command, as a rule.
INLINE void run_receive(Request *receive, Envelope *message) {
    receive->envelope.next = message;
    rank_state.awaited = &receive->envelope;
    __mpi_command(&receive->envelope, REPLY_WITH_NEWS);
    if (message) __mpi_transmit(message);
    __mpi_take_reply();
    if (receive->state == PENDING) __mpi_await(receive);
}

int __mpi_receive(void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Status *status) {
    Request receive;
    Word staging[EAGER_WORDS];
    if (__mpi_prepare_receive(&receive, buffer, count, type, rank, tag, staging)) run_receive(&receive, NULL);
    __mpi_report(&receive, status);
    return rank_state.error;
}

int __mpi_exchange(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag, void *in,
                   int in_count, MPI_Datatype in_type, int from, int in_tag, MPI_Status *status) {
    Request send, receive;
    Word staging[EAGER_WORDS];
    Envelope *message = __mpi_prepare_send(&send, out, out_count, out_type, to, out_tag, 0);
    if (__mpi_prepare_receive(&receive, in, in_count, in_type, from, in_tag, staging))
        run_receive(&receive, message);
    else if (message)
        start_send(message);
    if (send.state == PENDING) __mpi_await(&send);
    __mpi_report(&receive, status);
    return rank_state.error;
}

void __mpi_send_to(const void *buffer, int count, MPI_Datatype type, int rank) {
    __mpi_send(buffer, count, type, rank, rank_state.tag, 0);
}

void __mpi_receive_from(void *buffer, int count, MPI_Datatype type, int rank) {
    __mpi_receive(buffer, count, type, rank, rank_state.tag, MPI_STATUS_IGNORE);
}
