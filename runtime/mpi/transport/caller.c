// The caller's side of the protocol: sending packets, and acting on the receiver's replies.
#include <stdlib.h>

#include "mpi/datatypes/datatype.h"
#include "mpi/transport/protocol.h"

enum {
    COPY_BUDGET = 12 << 10, // bytes of the heap for messages that are neither short nor acknowledged
    DIRECTIONS = 4,
};

static Envelope *slots[SLOTS]; // each allocated when it is first used
static Word busy_slots;
static int copied_bytes;

// Acknowledgements of short messages wait for one that goes the other way: the peer, shifted, and the slot.
static Word owed[DIRECTIONS];

nop_address __mpi_first_receiver;
int __mpi_background_sends;

static OUTLINE void put_words(const void *from, int count) {
    int at = __nop_read_index(from);
    for (; count >= 8; count -= 8, at += 8) {
#pragma clang loop unroll(full)
        for (int i = 0; i < 8; i++) put(__nop_ldc(at + i));
    }
    for (; count; count--) put(__nop_ldc(at++));
}

bool __mpi_start_transport(void) {
    rank_state.posted.end = &rank_state.posted.first;
    rank_state.unexpected.end = &rank_state.unexpected.first;
    rank_state.retained.end = &rank_state.retained.first;
    Word *pool = __mpi_allocate(POOL_WORDS * sizeof(Word));
    nop_address receiver =
        __nop_start(0, __nop_image_words(), __nop_thread_entry(), __nop_image_words(), 0x3fc0, NOP_NOWHERE);
    __nop_setport(receiver, COMMAND_PORT);
    tell_receiver((uintptr_t)pool);
    __mpi_first_receiver = receiver - ((Word)rank_state.rank << 10);
    return rank_state.size == 1 || nop_processor_of(__mpi_first_receiver) == NOP_FIRST_PROCESSOR;
}

void __mpi_command(Envelope *chain, ReplyMode mode) {
    tell_receiver(first_word(COMMAND, (int)mode, (uintptr_t)chain));
}

void __mpi_cancel(Request *request) {
    tell_receiver(first_word(CANCELLATION, 0, (uintptr_t)request));
}

// Acknowledgements

static OUTLINE void acknowledge(int peer, int id) {
    begin_packet(peer, first_word(ACKNOWLEDGEMENT, 0, (uintptr_t)id));
    put_end();
}

// Each of the four neighbours in a grid has an entry of its own.
INLINE Word *owed_entry(int peer) {
    int step = peer - rank_state.rank;
    return &owed[(step & 1 && step * step == 1 ? 2 : 0) + (step < 0)];
}

INLINE void pay(Word debt) {
    if (debt) acknowledge((int)(debt / SLOTS), debt % SLOTS);
}

INLINE void owe(int peer, int slot) {
    Word *entry = owed_entry(peer), debt = *entry;
    *entry = (Word)(peer * SLOTS + slot);
    pay(debt);
}

// Gives the slot that a message to this peer can acknowledge, or 0.
INLINE Word take_owed(int peer) {
    Word *entry = owed_entry(peer), slot = *entry - (Word)peer * SLOTS;
    if (slot >= SLOTS) return 0; // a lower peer's wraps round
    *entry = 0;
    return slot;
}

// Sending

static OUTLINE void put_data(const Request *send, int offset, int bytes) {
    const char *from = send->buffer + offset;
    if (send->type->is_plain && is_aligned(from)) {
        put_words(from, words_for(bytes));
        return;
    }
    for (int end = offset + bytes; offset < end; offset += EAGER_BYTES) {
        Word packed[EAGER_WORDS];
        int part = least(end - offset, EAGER_BYTES);
        __mpi_pack(send->buffer, send->type, offset, part, packed);
        put_words(packed, words_for(part));
    }
}

static OUTLINE void put_message(const Envelope *message, int replay_flags, uint32_t stamp) {
    int flags = (message->flags & (IS_SYNCHRONOUS | IS_LONG | IS_SHORT)) | replay_flags;
    begin_packet(message->peer, first_word(MESSAGE, flags, (uintptr_t)rank_state.rank));
    put((Word)message->id);
    put((Word)message->context);
    put((Word)message->tag);
    put((Word)message->bytes);
    if (stamp) put(stamp);
    if (message->flags & IS_COPY)
        put_words(data_of(message), words_for(message->bytes));
    else if (!(flags & IS_LONG))
        put_data((const Request *)message, 0, message->bytes);
    put_end();
}

void __mpi_transmit(const Envelope *message) {
    if (!(message->flags & IS_SHORT)) {
        put_message(message, 0, 0);
        return;
    }
    int peer = message->peer, bytes = message->bytes;
    Word summary =
        (Word)message->tag << 16 | (Word)(message->context << 8 | message->id << 4) | take_owed(peer);
    begin_packet(peer, first_word(SHORT_MESSAGE, bytes << FLAG_SHIFT, (uintptr_t)rank_state.rank));
    put(summary);
    put_words(data_of(message), words_for(bytes));
    put_end();
}

static inline int copy_size(int bytes) {
    return (int)sizeof(Envelope) + 4 * words_for(bytes);
}

static OUTLINE Envelope *new_heap_copy(int bytes) {
    // A collective must not run far ahead, or it would fill the heap and the receivers' pools.
    if (rank_state.context & 1 || copied_bytes + copy_size(bytes) > COPY_BUDGET) return NULL;
    Envelope *copy = malloc((size_t)copy_size(bytes));
    if (!copy) return NULL;
    copied_bytes += copy_size(bytes);
    copy->flags = IS_COPY;
    copy->id = (int)(uintptr_t)copy;
    return copy;
}

static OUTLINE Envelope *new_slot(int number) {
    Envelope *slot = slots[number] = malloc((size_t)copy_size(SHORT_BYTES));
    if (!slot) return NULL;
    slot->flags = IS_COPY | IS_SHORT;
    slot->id = number;
    return slot;
}

Envelope *__mpi_new_copy(int bytes, int tag) {
    bool is_short = bytes <= SHORT_BYTES && (unsigned)tag < SHORT_TAGS && rank_state.context < SHORT_CONTEXTS;
    if (!is_short || busy_slots == ALL_SLOTS) {
        __mpi_progress(REPLY_AT_ONCE);
        if (!is_short || busy_slots == ALL_SLOTS) return new_heap_copy(bytes);
    }
    Word bit = (busy_slots + 2) & ~busy_slots; // the lowest free slot
    int number = __nop_log2(bit);
    Envelope *slot = slots[number];
    if (!slot && !(slot = new_slot(number))) return NULL;
    busy_slots |= bit;
    return slot;
}

// Replies

INLINE void complete(Request *request) {
    if (request->state == DETACHED)
        __mpi_finish_detached(request);
    else
        request->state = COMPLETE;
}

static OUTLINE void continue_send(Envelope *message) {
    Request *send = (Request *)message;
    if (message->flags & IS_COPY) {
        copied_bytes -= copy_size(message->bytes);
        free(message);
        return;
    }
    if ((message->flags & (IS_LONG | IS_CANCELLED)) == IS_LONG) {
        int offset = send->moved, bytes = send->granted, is_last = send->is_last_grant;
        send->moved += bytes;
        begin_packet(message->peer, first_word(DATA, 0, send->partner));
        put_data(send, offset, bytes);
        put_end();
        if (!is_last) return;
    }
    complete(send);
}

INLINE bool is_staged(const Request *receive) {
    return (char *)receive->words != receive->buffer;
}

// Moves to the buffer what the receiver could not store there.
static OUTLINE void unstage(Request *receive, int offset, int bytes) {
    int whole = bytes & ~3;
    if (is_staged(receive)) {
        if (whole < bytes) receive->words[whole / 4] = receive->tail;
        __mpi_unpack(receive->buffer, receive->type, offset, bytes, receive->words);
    } else if (whole < bytes) {
        __mpi_unpack(receive->buffer, receive->type, whole, bytes - whole, &receive->tail);
    }
}

// A staged receive grants one staging area's worth at a time, and any other all at once.
static OUTLINE bool continue_long_receive(Request *receive) {
    int total = least(receive->envelope.bytes, receive->capacity);
    if (receive->moved == NOT_GRANTED) {
        receive->moved = 0;
    } else {
        unstage(receive, receive->moved, receive->room);
        receive->moved += receive->room;
        if (receive->moved == total) return true;
    }
    int left = total - receive->moved, granted = receive->room = least(receive->room, left);
    begin_packet(receive->envelope.peer,
                 first_word(GRANT, granted == left ? IS_LAST_GRANT : 0, (uintptr_t)receive->envelope.id));
    put((uintptr_t)receive);
    put((Word)granted);
    put_end();
    return false;
}

INLINE void continue_receive(Request *receive, int flags) {
    const Envelope *message = &receive->envelope;
    if (flags & (IS_PROBE | IS_CANCELLED | IS_LONG)) {
        if (!(flags & (IS_PROBE | IS_CANCELLED)) && !continue_long_receive(receive)) return;
    } else {
        int bytes = least(message->bytes, receive->room);
        if (bytes & 3 || is_staged(receive)) unstage(receive, 0, bytes);
        if (flags & IS_SHORT)
            owe(message->peer, message->id);
        else if (!(flags & IS_ACKNOWLEDGED))
            acknowledge(message->peer, message->id);
    }
    complete(receive);
}

static OUTLINE void do_job(void) {
    const Envelope *packet = &__mpi_job.packet;
    if (__mpi_job.kind == ACKNOWLEDGEMENT) {
        acknowledge(packet->peer, packet->id);
    } else if (__mpi_job.kind == MESSAGE) {
        put_message(__mpi_job.message, packet->flags, packet->stamp);
    } else if (__mpi_job.kind == CANCELLATION) {
        __mpi_confirm_withdrawal(packet);
    } else {
        Word slot = take_owed(packet->peer);
        if (slot) acknowledge(packet->peer, (int)slot);
        begin_packet(packet->peer, first_word(QUERY, 0, (uintptr_t)rank_state.rank));
        put((Word)packet->context);
        put((Word)packet->tag);
        put(packet->stamp);
        put_end();
    }
}

// The job comes last: a query must follow the acknowledgements and grants of all that has been taken.
void __mpi_take_reply(void) {
    Word reply = __nop_in(REPLY_PORT);
    busy_slots &= ~reply;
    for (Envelope *envelope = (Envelope *)(reply >> SLOTS), *next; envelope; envelope = next) {
        next = envelope->next;
        int flags = envelope->flags;
        if (flags & IS_RECEIVE)
            continue_receive((Request *)envelope, flags);
        else
            continue_send(envelope);
    }
    if (reply & HAS_JOB) do_job();
}

void __mpi_progress(ReplyMode mode) {
    __mpi_command(NULL, mode);
    __mpi_take_reply();
}

void __mpi_await(Request *request) {
    rank_state.awaited = &request->envelope;
    while (request->state == PENDING) __mpi_progress(REPLY_WITH_NEWS);
}

void __mpi_await_background(void) {
    rank_state.awaited = NULL;
    while (__mpi_background_sends) __mpi_progress(REPLY_WITH_NEWS);
}
