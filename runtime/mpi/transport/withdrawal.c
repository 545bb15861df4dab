// Cancelling a send. The destination forgets the message if it has stored it, and confirms after all that it
// has acknowledged or granted. So a send that is still retained when the confirmation comes, and has not been
// replayed meanwhile, will never be received. If it had been dropped it stays counted, which costs only time.
#include "mpi/transport/protocol.h"

// The flags of a CANCELLATION. Each is followed by the number of the attempt.
enum {
    BEGIN = 1 << FLAG_SHIFT,    // a command: the send
    WITHDRAW = 2 << FLAG_SHIFT, // source; then the send's id
    CONFIRM = 3 << FLAG_SHIFT,  // the send
};

// Further withdrawals fail, and their sends go on.
enum { MOST_UNCONFIRMED = 16 };

static struct Unconfirmed {
    int peer, id;
    Word attempt;
} unconfirmed[MOST_UNCONFIRMED];
static int unconfirmed_count;

void __mpi_withdraw(Request *send) {
    static Word attempts;
    __nop_out(first_word(CANCELLATION, BEGIN, (uintptr_t)send), COMMAND_PORT);
    tell_receiver(++attempts);
    begin_packet(send->envelope.peer, first_word(CANCELLATION, WITHDRAW, (uintptr_t)rank_state.rank));
    put(attempts);
    put((uintptr_t)send);
    put_end();
}

void __mpi_confirm_withdrawal(const Envelope *packet) {
    begin_packet(packet->peer, first_word(CANCELLATION, CONFIRM, (uintptr_t)packet->id));
    put(packet->stamp);
    put_end();
}

static void forget(int source, int id, Word attempt) {
    if (unconfirmed_count == MOST_UNCONFIRMED) return;
    struct Unconfirmed *entry = &unconfirmed[unconfirmed_count++];
    entry->peer = source;
    entry->id = id;
    entry->attempt = attempt;
    __mpi_may_have_job = true;
    Envelope *message = rank_state.unexpected.first;
    while (message && (message->peer != source || message->id != id || message->flags & IS_ACKNOWLEDGED))
        message = message->next;
    if (message) __mpi_discard_unexpected(message);
}

// The address may have been used again, and only the queue tells whether it is still a send's.
static void conclude(Request *send, Word attempt) {
    const Envelope *message = rank_state.retained.first;
    while (message && message != &send->envelope) message = message->next;
    if (!message || message->flags & IS_COPY || send->withdrawal != attempt) return;
    __mpi_remove_from(&rank_state.retained, message);
    send->envelope.flags |= IS_CANCELLED;
    __mpi_hand_back(&send->envelope);
}

void __mpi_take_withdrawal(int flags, uintptr_t subject) {
    Word attempt = take();
    if (flags == BEGIN)
        ((Request *)subject)->withdrawal = attempt;
    else if (flags == WITHDRAW)
        forget((int)subject, (int)take(), attempt);
    else
        conclude((Request *)subject, attempt);
    take_end();
}

bool __mpi_find_confirmation(void) {
    if (!unconfirmed_count) return false;
    const struct Unconfirmed *entry = &unconfirmed[--unconfirmed_count];
    __mpi_job.kind = CANCELLATION;
    __mpi_job.packet.peer = entry->peer;
    __mpi_job.packet.id = entry->id;
    __mpi_job.packet.stamp = entry->attempt;
    return true;
}
