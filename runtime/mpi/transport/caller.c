// The caller's side of the protocol: sending packets, and acting on the receiver's replies.
#include <stdlib.h>

#include "mpi/transport/protocol.h"

enum {
    COPY_BUDGET = 12 << 10, // bytes of the heap for messages that are neither short nor acknowledged
    DIRECTIONS = 4,
};

static NEAR Word busy_slots, next_slot = 1 << FIRST_SLOT; // the second is the bit of the first not allocated
static int copied_bytes;

// Acknowledgements of short messages wait for one that goes the other way: the peer, shifted, and the slot.
static NEAR Word owed[DIRECTIONS];

NEAR Envelope *__mpi_slots[SLOTS - FIRST_SLOT];
NEAR Request __mpi_blocking;
NEAR nop_address __mpi_first_receiver;
NEAR uint32_t __mpi_last_serial;
int __mpi_background_sends;

INLINE void put_run(int at, int count) {
    Word words[LONGEST_RUN];
    UNROLLED for (int i = count - 1; i >= 0; i--) words[i] = __nop_ldc(at + i);
    UNROLLED for (int i = 0; i < count; i++) put(words[i]);
}

static OUTLINE void put_words(const void *from, int count) {
    int at = __nop_read_index(from);
    for (; count >= LONGEST_RUN; count -= LONGEST_RUN, at += LONGEST_RUN) put_run(at, LONGEST_RUN);
    if (count >= 8) {
        put_run(at, 8);
        count -= 8, at += 8;
    }
    for (; count; count--) put(__nop_ldc(at++));
}

static inline int copy_size(int bytes) {
    return (int)sizeof(Envelope) + 4 * words_for(bytes);
}

static OUTLINE bool add_slot(void) {
    int number = __nop_log2(next_slot);
    Envelope *slot = number < SLOTS ? malloc((size_t)copy_size(SHORT_BYTES)) : NULL;
    if (!slot) return false;
    slot->flags = number << SLOT_SHIFT | IS_COPY | IS_SHORT;
    *slot_entry(number) = slot;
    next_slot *= 2;
    return true;
}

void __mpi_start_transport(void) {
    add_slot(), add_slot(); // enough for an exchange with one peer
    rank_state.posted.end = &rank_state.posted.first;
    rank_state.unexpected.end = &rank_state.unexpected.first;
    rank_state.retained.end = &rank_state.retained.first;
    Word *pool = __mpi_allocate(POOL_WORDS * sizeof(Word));
    nop_address receiver =
        __nop_start(0, __nop_image_words(), __nop_thread_entry(), __nop_image_words(), 0x3fc0, NOP_NOWHERE);
    __nop_setport(receiver, COMMAND_PORT);
    tell_receiver((uintptr_t)pool);
    __mpi_first_receiver = receiver - ((Word)rank_state.rank << 10);
}

INLINE void command(Envelope *envelope, ReplyMode mode) {
    tell_receiver((uintptr_t)envelope << SLOTS | busy_slots | mode | COMMAND);
}

void __mpi_hand_over(Envelope *envelope) {
    command(envelope, NO_REPLY);
}

void __mpi_post_blocking(void) {
    rank_state.awaited = &__mpi_blocking.envelope;
    command(&__mpi_blocking.envelope, REPLY_WITH_NEWS);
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
INLINE int owed_index(int peer) {
    int step = peer - rank_state.rank;
    return __nop_index(owed) + (__nop_zero((Word)(step * step - 1)) & 2) - __nop_sign((Word)step);
}

INLINE void owe(int peer, int slot) {
    int index = owed_index(peer);
    Word debt = __nop_ld(index);
    __nop_st((Word)(peer * SLOTS + slot), index);
    if (debt) acknowledge((int)(debt / SLOTS), (int)(debt % SLOTS));
}

// Gives the slot that a message to this peer can acknowledge, or 0.
INLINE Word take_owed(int peer) {
    int index = owed_index(peer);
    Word slot = __nop_ld(index) - (Word)peer * SLOTS;
    if (slot >= SLOTS) return 0; // a lower peer's wraps round
    __nop_st(0, index);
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
    message = VARIABLE(message);
    int flags = (message->flags & (IS_SYNCHRONOUS | IS_LONG | IS_SHORT)) | replay_flags;
    begin_packet(message->peer, first_word(MESSAGE, flags, (uintptr_t)rank_state.rank));
    put((Word)id_of(message));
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
    put_message(message, 0, 0);
}

// A collective must not run far ahead, or it would fill the heap and the receivers' pools.
Envelope *__mpi_new_copy(int bytes) {
    if (rank_state.context & 1 || copied_bytes + copy_size(bytes) > COPY_BUDGET) return NULL;
    Envelope *copy = malloc((size_t)copy_size(bytes));
    if (!copy) return NULL;
    copied_bytes += copy_size(bytes);
    copy->flags = IS_COPY;
    return copy;
}

INLINE Envelope *slot_at(int number) {
    return VARIABLE((Envelope *)__nop_ld(__nop_index(__mpi_slots) + number - FIRST_SLOT));
}

// Ends a short message with 8 or 16 words, which are copied first and then leave close together.
static OUTLINE void put_eights(int from, int to, bool twice) {
    for (;; twice = false, from += 8, to += 8) {
        Word words[8];
        UNROLLED for (int i = 7; i >= 0; i--) __nop_st(words[i] = __nop_ldc(from + i), to + i);
        UNROLLED for (int i = 0; i < 8; i++) put(words[i]);
        if (!twice) break;
    }
    put_end();
}

// Ends a short message with its words, and copies them to the index `to`.
INLINE void put_short_data(int from, int to, int count) {
    for (int end = from + (count & 7); from != end; from++, to++) {
        Word word = __nop_ldc(from);
        put(word);
        __nop_st(word, to);
    }
    if (count < 8)
        put_end();
    else
        put_eights(from, to, count >= 16);
}

// The message leaves first, and the books are kept while it travels. A last part of a word is read whole.
bool __mpi_send_short(const void *buffer, MPI_Datatype type, int bytes, int peer, int tag,
                      bool posts_blocking) {
    Word bit = (busy_slots + (1 << FIRST_SLOT)) & ~busy_slots; // the lowest free slot's
    if (bytes > SHORT_BYTES || !has_short_key(rank_state.context, tag) || (bit == next_slot && !add_slot()))
        return false;
    int number = __nop_log2(bit);
    if (posts_blocking) __mpi_post_blocking();
    if (needs_staging(buffer, type)) {
        __mpi_pack(buffer, type, 0, bytes, data_of(slot_at(number)));
        buffer = data_of(slot_at(number));
    }
    Word summary = (Word)(((tag << 8 | rank_state.context) << 4 | number) << 4) | take_owed(peer);
    begin_packet(peer, first_word(SHORT_MESSAGE, bytes << FLAG_SHIFT, (uintptr_t)rank_state.rank));
    put(summary);
    Envelope *slot = slot_at(number);
    put_short_data(__nop_read_index(buffer), __nop_index(data_of(slot)), words_for(bytes));
    busy_slots |= bit;
    slot->peer = peer;
    slot->context = rank_state.context;
    slot->tag = tag;
    slot->bytes = bytes;
    slot->serial = ++__mpi_last_serial;
    slot->stamp = 0;
    return true;
}

// Replies

INLINE void complete(Request *request) {
    if (request->state == DETACHED)
        __mpi_finish_detached(request);
    else
        request->state = COMPLETE;
}

static OUTLINE void continue_send(Envelope *message) {
    message = VARIABLE(message);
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
    receive = VARIABLE(receive);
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
    receive = VARIABLE(receive);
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
static OUTLINE void act_on(Word reply) {
    if (reply & ONLY_BLOCKING) {
        __mpi_blocking.envelope.flags |= IS_SHORT;
        __mpi_blocking.envelope.next = NULL;
        reply = (uintptr_t)&__mpi_blocking << SLOTS;
    }
    for (Envelope *envelope = (Envelope *)(reply >> SLOTS), *next; envelope; envelope = next) {
        envelope = VARIABLE(envelope);
        next = envelope->next;
        int flags = envelope->flags;
        if (flags & IS_RECEIVE)
            continue_receive((Request *)envelope, flags);
        else
            continue_send(envelope);
    }
    if (reply & HAS_JOB) do_job();
}

INLINE Word take_reply(void) {
    Word reply = __nop_in(REPLY_PORT);
    busy_slots &= ~reply;
    return reply;
}

bool __mpi_finish_blocking(void) {
    Request *receive = &__mpi_blocking;
    Word reply = take_reply();
    while (!(reply & ONLY_BLOCKING)) {
        act_on(reply);
        if (receive->state != PENDING) return false;
        command(NULL, REPLY_WITH_NEWS);
        reply = take_reply();
    }
    int bytes = receive->envelope.bytes;
    owe(receive->envelope.peer, receive->envelope.id);
    if (bytes & 3 || is_staged(receive)) unstage(receive, 0, bytes);
    return true;
}

void __mpi_serve_until_input(int port) {
    static bool has_asked;
    for (;; has_asked = false) {
        if (!has_asked) command(NULL, REPLY_WITH_NEWS);
        has_asked = true;
        if (nop_select(1U << port | 1U << REPLY_PORT, NOP_FOREVER) == port) return;
        act_on(take_reply());
    }
}

void __mpi_progress(ReplyMode mode) {
    command(NULL, mode);
    act_on(take_reply());
}

void __mpi_await(Request *request) {
    rank_state.awaited = &request->envelope;
    while (request->state == PENDING) __mpi_progress(REPLY_WITH_NEWS);
}

void __mpi_await_background(void) {
    rank_state.awaited = NULL;
    while (__mpi_background_sends) __mpi_progress(REPLY_WITH_NEWS);
}
