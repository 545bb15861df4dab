// The receiver: the thread that takes in packets and matches messages with receives. It must never wait for
// anything but the rest of a packet. nopcc allows it no recursion and no 64-bit results.
#include "mpi/transport/protocol.h"

enum { SIZE_CLASSES = 4, ENVELOPE_WORDS = sizeof(Envelope) / sizeof(Word) };

// Room for unexpected messages. Running out is harmless, so blocks are neither split nor merged.
static Word *pool, *pool_top;
static Envelope *free_blocks[SIZE_CLASSES];

static NEAR Envelope *done, **done_end; // for the next reply, in order
static NEAR Word mode;                  // the ReplyMode that the caller waits in
static Envelope arrival;

// See expect_blocking. Nothing is expected if the limit is 0.
static NEAR struct { Word source_mask, source, size_limit, key_mask, key; } expected;

Job __mpi_job;
NEAR int __mpi_may_have_job;
NEAR Word __mpi_shown_slots, __mpi_acknowledged_slots;

INLINE void take_run(int at, int count) {
    Word words[LONGEST_RUN];
    UNROLLED for (int i = 0; i < count; i++) words[i] = take();
    UNROLLED for (int i = count - 1; i >= 0; i--) __nop_st(words[i], at + i);
}

INLINE void take_words_at(int at, int count) {
    for (; count >= 8; count -= 8, at += 8) take_run(at, 8);
    for (; count; count--) __nop_st(take(), at++);
}

static OUTLINE void take_words(Word *to, int count) {
    int at = __nop_index(to);
    for (; count >= LONGEST_RUN; count -= LONGEST_RUN, at += LONGEST_RUN) take_run(at, LONGEST_RUN);
    take_words_at(at, count);
}

static OUTLINE void skip_rest(void) {
    while (__nop_inmore(RECEIVER_PORT)) take();
}

// Queues

INLINE void append(EnvelopeQueue *queue, Envelope *envelope) {
    envelope->next = NULL;
    *VARIABLE(queue->end) = envelope;
    queue->end = &envelope->next;
}

INLINE void unlink_at(EnvelopeQueue *queue, Envelope **link, const Envelope *envelope) {
    Envelope *next = envelope->next;
    *link = next;
    if (!next) queue->end = link;
}

INLINE void hand_back(Envelope *envelope) {
    *VARIABLE(done_end) = envelope;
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
    block = VARIABLE(block);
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

INLINE void answer(Envelope *pattern, const Envelope *message) {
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
    Envelope *block = VARIABLE(allocate(size_class(&arrival)));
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
    for (Envelope *pattern; (pattern = VARIABLE(*link));) {
        if (!matches(pattern, arrival.peer, arrival.context, arrival.tag)) {
            link = &pattern->next;
            continue;
        }
        // A replay is the oldest message with its tag, but one with another tag may come before it.
        if (pattern->tag == ANY && (arrival.flags & (IS_REPLAY | IS_OLDEST)) == IS_REPLAY) return false;
        unlink_at(&rank_state.posted, link, pattern);
        answer(pattern, &arrival);
        if (pattern->flags & IS_PROBE) continue;
        take_data((Request *)pattern, arrival.flags & IS_LONG ? 0 : arrival.bytes);
        return true;
    }
    return store_arrival();
}

static OUTLINE void arrive(uint32_t stamp) {
    if ((!(rank_state.dropped | (int)stamp) || __mpi_is_in_order(&arrival, stamp)) && place_arrival()) {
        if (rank_state.dropped) __mpi_note_taken(&arrival);
    } else {
        skip_rest();
        expected.size_limit = 0;
        __mpi_note_dropped(&arrival);
    }
}

static OUTLINE bool match_unexpected(Envelope *pattern) {
    pattern = VARIABLE(pattern);
    Envelope **link = &rank_state.unexpected.first, *message;
    while ((message = VARIABLE(*link)) && !matches(pattern, message->peer, message->context, message->tag))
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

INLINE void post(Envelope *pattern) {
    if (rank_state.unexpected.first && match_unexpected(pattern)) return;
    append(&rank_state.posted, pattern);
    if (rank_state.dropped) __mpi_seek((Request *)pattern);
}

static OUTLINE void take_over(Envelope *envelope) {
    envelope = VARIABLE(envelope);
    if (envelope->flags & IS_RECEIVE)
        post(envelope);
    else
        append(&rank_state.retained, envelope);
}

// The commonest case of all is that the caller waits for just the short message that comes next. What its two
// words must look like is worked out beforehand, so that the data need not wait in the link.
INLINE void expect_blocking(void) {
    const Envelope *pattern = &__mpi_blocking.envelope;
    if (!has_short_key(pattern->context, pattern->tag + 1)) return; // ANY is -1
    expected.source_mask = (Word)~__nop_sign((Word)pattern->peer) | FLAG_MASK;
    expected.source = (Word)pattern->peer << SUBJECT_SHIFT & expected.source_mask;
    expected.key_mask = (Word)~__nop_sign((Word)pattern->tag) << 16 | 0xff00;
    expected.key = (Word)(pattern->tag << 8 | pattern->context) << 8;
    expected.size_limit = ((Word)least(__mpi_blocking.room, SHORT_BYTES) << FLAG_SHIFT) + 1;
}

INLINE void take_command(Word command) {
    take_end();
    Envelope *envelope = (Envelope *)(command >> SLOTS), *blocking = &__mpi_blocking.envelope;
    if (__mpi_had_query) __mpi_offer_slots(command & ~__mpi_shown_slots);
    __mpi_shown_slots = command;
    mode = command & MODE_MASK;
    if (envelope == blocking && !((uintptr_t)rank_state.posted.first |
                                  (uintptr_t)rank_state.unexpected.first | (Word)rank_state.dropped)) {
        blocking->next = NULL;
        rank_state.posted = (EnvelopeQueue){blocking, &blocking->next};
    } else {
        if (envelope) take_over(envelope);
        if (rank_state.posted.first != blocking || rank_state.dropped) return;
    }
    if (mode) expect_blocking();
}

bool __mpi_remove_from(EnvelopeQueue *queue, const Envelope *envelope) {
    Envelope **link = &queue->first;
    for (Envelope *other; (other = VARIABLE(*link)) != envelope; link = &other->next)
        if (!other) return false;
    unlink_at(queue, link, VARIABLE(envelope));
    return true;
}

void __mpi_discard_unexpected(Envelope *message) {
    __mpi_remove_from(&rank_state.unexpected, message);
    release(message);
}

void __mpi_hand_back(Envelope *envelope) {
    hand_back(envelope);
}

static OUTLINE void take_control(PacketKind kind, int flags, uintptr_t subject) {
    Request *request = VARIABLE((Request *)subject);
    if (kind == ACKNOWLEDGEMENT) {
        take_end();
        if (subject < SLOTS) {
            __mpi_acknowledged_slots |= 1U << subject;
            return;
        }
        __mpi_remove_from(&rank_state.retained, &request->envelope);
    } else if (kind == DATA) {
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
        take_end();
        if (!__mpi_remove_from(&rank_state.posted, &request->envelope)) return;
        request->envelope.flags |= IS_CANCELLED;
        __mpi_may_have_job = true;
    }
    hand_back(&request->envelope);
}

// The path of the replies never ends, and the caller reads each before it asks again: so this cannot block.
INLINE void reply(Word word, Word freed) {
    __nop_out(word | freed, RECEIVER_PORT);
    __mpi_shown_slots &= ~freed;
    __mpi_acknowledged_slots = 0;
    mode = NO_REPLY;
    expected.size_limit = 0;
}

static OUTLINE void consider_reply(void) {
    Word has_job = __mpi_may_have_job && __mpi_find_job() ? HAS_JOB : 0;
    if (!has_job && !done && !__mpi_had_query && mode != REPLY_AT_ONCE) return;
    *VARIABLE(done_end) = NULL;
    Word word = (uintptr_t)done << SLOTS | has_job;
    done = NULL;
    done_end = &done;
    reply(word, __mpi_acknowledged_slots);
}

// Waiting, the caller has had all other news.
INLINE bool match_blocking(Word first, Word summary) {
    Request *receive = &__mpi_blocking;
    Envelope *pattern = &receive->envelope;
    Word size = (first & expected.source_mask) - expected.source;
    if (size >= expected.size_limit || (summary ^ expected.key) & expected.key_mask) return false;
    int bytes = (int)(size >> FLAG_SHIFT);
    take_words_at(__nop_index(receive->words), bytes >> 2);
    if (bytes & 3) receive->tail = take();
    take_end();
    pattern->peer = (int)(first >> SUBJECT_SHIFT);
    pattern->tag = (int)(summary >> 16);
    pattern->bytes = bytes;
    pattern->id = (int)(summary >> 4 & 15);
    rank_state.posted =
        (EnvelopeQueue){NULL, &rank_state.posted.first}; // nothing is posted during a blocking call
    reply(ONLY_BLOCKING, __mpi_acknowledged_slots | 1U << (summary & 15));
    return true;
}

// True if that has been replied to.
INLINE bool take_short_message(Word first) {
    Word summary = take();
    if (match_blocking(first, summary)) return true;
    __mpi_acknowledged_slots |= 1U << (summary & 15);
    arrival.flags = IS_SHORT;
    arrival.peer = (int)(first >> SUBJECT_SHIFT);
    arrival.bytes = (int)((first & FLAG_MASK) >> FLAG_SHIFT);
    arrival.tag = (int)(summary >> 16);
    arrival.context = (int)(summary >> 8 & 255);
    arrival.id = (int)(summary >> 4 & 15);
    arrive(0);
    return false;
}

static OUTLINE void take_message(Word first) {
    arrival.flags = (int)(first & FLAG_MASK);
    arrival.peer = (int)(first >> SUBJECT_SHIFT);
    arrival.id = (int)take();
    arrival.context = (int)take();
    arrival.tag = (int)take();
    arrival.bytes = (int)take();
    arrive(first & IS_REPLAY ? take() : 0);
}

// The first word that it is sent is the pool's address.
void __nop_thread(void) {
    __nop_setport(nop_port(nop_self(0) - (RECEIVER_SLOT << 5), REPLY_PORT), RECEIVER_PORT);
    done_end = &done;
    pool_top = pool = (Word *)take();
    take_end();
    for (;;) {
        Word first = take(), kind = first & KIND_MASK;
        if (kind == SHORT_MESSAGE) {
            if (take_short_message(first)) continue;
        } else if (kind == COMMAND) {
            take_command(first);
        } else if (kind == MESSAGE) {
            take_message(first);
        } else {
            take_control(kind, (int)(first & FLAG_MASK), first >> SUBJECT_SHIFT);
        }
        if (mode && ((mode & REPLY_AT_ONCE) | (uintptr_t)done | (Word)__mpi_may_have_job)) consider_reply();
    }
}
