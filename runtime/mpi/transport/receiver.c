// The receiver: the thread that takes in packets and matches messages with receives. It must never wait for
// anything but the rest of a packet. nopcc allows it no recursion and no 64-bit results.
#include "mpi/transport/protocol.h"

enum { SIZE_CLASSES = 4, ENVELOPE_WORDS = sizeof(Envelope) / sizeof(Word) };

// Room for unexpected messages. Running out is harmless, so blocks are neither split nor merged.
static Word *pool, *pool_top;
static Envelope *free_blocks[SIZE_CLASSES];

static Envelope *done, **done_end; // for the next reply, in order
static Word freed_slots;
static Envelope arrival;

Job __mpi_job;
int __mpi_may_have_job;

static OUTLINE void take_words(Word *to, int count) {
    int at = __nop_index(to);
    for (; count >= 8; count -= 8, at += 8) {
#pragma clang loop unroll(full)
        for (int i = 0; i < 8; i++) __nop_st(take(), at + i);
    }
    for (; count; count--) __nop_st(take(), at++);
}

static OUTLINE void skip_rest(void) {
    while (__nop_inmore(RECEIVER_PORT)) take();
}

// Queues

INLINE void append(EnvelopeQueue *queue, Envelope *envelope) {
    envelope->next = NULL;
    *queue->end = envelope;
    queue->end = &envelope->next;
}

INLINE void unlink_at(EnvelopeQueue *queue, Envelope **link, const Envelope *envelope) {
    Envelope *next = envelope->next;
    *link = next;
    if (!next) queue->end = link;
}

INLINE void hand_back(Envelope *envelope) {
    *done_end = envelope;
    done_end = &envelope->next;
}

// The pool. A class holds four times the words of the one before.

static int size_class(const Envelope *message) {
    int class = 0;
    while (!(message->flags & IS_LONG) && message->bytes > 4 << 2 * class) class ++;
    return class;
}

static Envelope *allocate(int class) {
    Envelope *block = free_blocks[class];
    if (block) {
        free_blocks[class] = block->next;
        return block;
    }
    Word *end = pool_top + ENVELOPE_WORDS + (1 << 2 * class);
    if (end > pool + POOL_WORDS) return NULL;
    block = (Envelope *)pool_top;
    pool_top = end;
    return block;
}

static void release(Envelope *block) {
    if (rank_state.unexpected.first) {
        Envelope **list = &free_blocks[size_class(block)];
        block->next = *list;
        *list = block;
    } else {
        pool_top = pool;
        free_blocks[0] = free_blocks[1] = free_blocks[2] = free_blocks[3] = NULL;
    }
}

// Matching

INLINE void copy_envelope(Envelope *to, const Envelope *message) {
    to->flags |= message->flags;
    to->peer = message->peer;
    to->tag = message->tag;
    to->bytes = message->bytes;
    to->id = message->id;
}

static OUTLINE void answer(Envelope *pattern, const Envelope *message) {
    copy_envelope(pattern, message);
    hand_back(pattern);
}

// Takes `bytes` and END from the port, and keeps what there is room for.
INLINE void take_data(Request *receive, int bytes) {
    int kept = least(bytes, receive->room);
    take_words(receive->words, (int)((unsigned)kept / 4));
    if (kept & 3) receive->tail = take();
    if (kept == bytes)
        take_end();
    else
        skip_rest();
}

static void copy_data(Request *receive, const Envelope *message) {
    int kept = least(message->bytes, receive->room), count = (int)((unsigned)kept / 4);
    const Word *from = data_of(message);
    Word *to = receive->words;
    for (int i = 0; i < count; i++) to[i] = from[i];
    if (kept & 3) receive->tail = from[count];
}

static bool store_arrival(void) {
    if ((arrival.flags & (IS_REPLAY | IS_OLDEST)) == IS_REPLAY) return false;
    Envelope *block = allocate(size_class(&arrival));
    if (!block) return false;
    if (!(arrival.flags & IS_LONG)) take_words(data_of(block), words_for(arrival.bytes));
    take_end();
    block->flags = 0;
    block->context = arrival.context;
    copy_envelope(block, &arrival);
    append(&rank_state.unexpected, block);
    if (!(arrival.flags & (IS_SHORT | IS_SYNCHRONOUS | IS_LONG))) __mpi_may_have_job = true;
    return true;
}

// Gives the arrival to the probes and the first receive that it matches, or else stores it.
INLINE bool place_arrival(void) {
    Envelope **link = &rank_state.posted.first;
    for (Envelope *pattern; (pattern = *link);) {
        if (!matches(pattern, arrival.peer, arrival.context, arrival.tag)) {
            link = &pattern->next;
            continue;
        }
        // A replay is the oldest message with its tag, but one with another tag may come before it.
        if (pattern->tag == ANY && (arrival.flags & (IS_REPLAY | IS_OLDEST)) == IS_REPLAY) return false;
        unlink_at(&rank_state.posted, link, pattern);
        copy_envelope(pattern, &arrival);
        hand_back(pattern);
        if (pattern->flags & IS_PROBE) continue;
        take_data((Request *)pattern, arrival.flags & IS_LONG ? 0 : arrival.bytes);
        return true;
    }
    return store_arrival();
}

INLINE void arrive(uint32_t stamp) {
    if ((!(rank_state.dropped | (int)stamp) || __mpi_is_in_order(&arrival, stamp)) && place_arrival()) {
        if (rank_state.dropped) __mpi_note_taken(&arrival);
    } else {
        skip_rest();
        __mpi_note_dropped(&arrival);
    }
}

static OUTLINE bool match_unexpected(Envelope *pattern) {
    Envelope **link = &rank_state.unexpected.first, *message;
    while ((message = *link) && !matches(pattern, message->peer, message->context, message->tag))
        link = &message->next;
    if (!message) return false;
    answer(pattern, message);
    if (pattern->flags & IS_PROBE) return true;
    if (!(message->flags & IS_LONG)) copy_data((Request *)pattern, message);
    unlink_at(&rank_state.unexpected, link, message);
    message->flags &= ~IS_REPLAY;
    if (rank_state.dropped) __mpi_note_taken(message);
    release(message);
    return true;
}

// Packets

INLINE void take_chain(Envelope *chain) {
    for (Envelope *next; chain; chain = next) {
        next = chain->next;
        if (!(chain->flags & IS_RECEIVE)) {
            append(&rank_state.retained, chain);
        } else if (!rank_state.unexpected.first || !match_unexpected(chain)) {
            append(&rank_state.posted, chain);
            if (rank_state.dropped) __mpi_seek((Request *)chain);
        }
    }
}

static OUTLINE void take_acknowledgement(int id) {
    Envelope **link = &rank_state.retained.first, *message;
    while ((message = *link)->id != id) link = &message->next;
    unlink_at(&rank_state.retained, link, message);
    if (id < SLOTS)
        freed_slots |= 1U << id;
    else
        hand_back(message);
}

bool __mpi_remove_from(EnvelopeQueue *queue, const Envelope *envelope) {
    Envelope **link = &queue->first;
    while (*link && *link != envelope) link = &(*link)->next;
    if (!*link) return false;
    unlink_at(queue, link, envelope);
    return true;
}

void __mpi_discard_unexpected(Envelope *message) {
    __mpi_remove_from(&rank_state.unexpected, message);
    release(message);
}

void __mpi_hand_back(Envelope *envelope) {
    hand_back(envelope);
}

static OUTLINE void take_rare_packet(PacketKind kind, int flags, uintptr_t subject) {
    Request *request = (Request *)subject;
    if (kind == DATA) {
        take_data(request, request->room);
    } else if (kind == GRANT) {
        request->partner = take();
        request->granted = (int)take();
        request->is_last_grant = flags;
        take_end();
        __mpi_remove_from(&rank_state.retained, &request->envelope);
    } else if (kind == QUERY) {
        __mpi_take_query((int)subject);
        return;
    } else if (flags) {
        __mpi_take_withdrawal(flags, subject);
        return;
    } else {
        if (!__mpi_remove_from(&rank_state.posted, &request->envelope)) return;
        request->envelope.flags |= IS_CANCELLED;
        __mpi_may_have_job = true;
    }
    hand_back(&request->envelope);
}

// Gives the slot that it acknowledges.
INLINE int take_summary(Word first) {
    Word summary = take();
    arrival.flags = IS_SHORT;
    arrival.bytes = (int)(first & FLAG_MASK) >> FLAG_SHIFT;
    arrival.tag = (int)(summary >> 16);
    arrival.context = summary >> 8 & 255;
    arrival.id = summary >> 4 & 15;
    return summary & 15;
}

// Gives the stamp.
static OUTLINE uint32_t take_envelope(Word first) {
    arrival.flags = first & FLAG_MASK;
    arrival.id = (int)take();
    arrival.context = (int)take();
    arrival.tag = (int)take();
    arrival.bytes = (int)take();
    return first & IS_REPLAY ? take() : 0;
}

// The path of the replies never ends, and the caller reads each before it asks again: so this cannot block.
INLINE bool reply(Word mode) {
    Word word = __mpi_may_have_job && __mpi_find_job() ? HAS_JOB : 0;
    if (!word && done_end == &done && mode != REPLY_AT_ONCE) return false;
    *done_end = NULL;
    __nop_out((uintptr_t)done << SLOTS | freed_slots | word, RECEIVER_PORT);
    done_end = &done;
    freed_slots = 0;
    return true;
}

// The first word that it is sent is the pool's address.
void __nop_thread(void) {
    __nop_setport(nop_port(nop_self(0) - (RECEIVER_SLOT << 5), REPLY_PORT), RECEIVER_PORT);
    __nop_setport(__nop_word_address(&rank_state, __nop_image_words()), STATE_PORT);
    done_end = &done;
    pool_top = pool = (Word *)take();
    for (Word mode = NO_REPLY;;) {
        Word first = take(), kind = first & KIND_MASK, subject = first >> SUBJECT_SHIFT;
        if (kind == COMMAND) {
            mode = first & FLAG_MASK;
            take_chain((Envelope *)subject);
        } else if (kind == SHORT_MESSAGE || kind == MESSAGE) {
            uint32_t stamp = 0;
            int slot = 0;
            if (kind == SHORT_MESSAGE)
                slot = take_summary(first);
            else
                stamp = take_envelope(first);
            arrival.peer = (int)subject;
            arrive(stamp);
            if (slot) take_acknowledgement(slot);
        } else if (kind == ACKNOWLEDGEMENT) {
            take_end();
            take_acknowledgement((int)subject);
        } else {
            take_rare_packet(kind, first & FLAG_MASK, subject);
        }
        if (mode && reply(mode)) mode = NO_REPLY;
    }
}
