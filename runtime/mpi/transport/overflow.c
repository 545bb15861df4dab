// What the receiver does about messages for which it had no room. It counts them, and keeps a rough set of
// their sources, which may hold too many. A receive that finds no message then queries its source, or each
// source of the set in turn, and a sender that has a match replays the oldest. Queries get no other answer,
// since no rank could remember one for every asker.
//
// Order: while a source is in the set, all that it sends unasked is dropped too. The set is emptied when the
// count is back at 0.
//
// Duplicates: a message is acknowledged before any later query leaves, on the same route. So a replay can be
// a duplicate only if something from its source was taken after its query was made. Stamps tell.
#include "mpi/transport/protocol.h"

enum { SET_WORDS = 8, STAMP_BUCKETS = 16, STALE = 1 };

static Word set[SET_WORDS]; // a bit for each remainder of a rank
static int lowest, highest; // in the set
static uint32_t last_stamp = STALE;
static uint32_t taken_at[STAMP_BUCKETS]; // for each remainder of a source: last_stamp at that time
static uint32_t emptied_at = STALE;
static int last_asked; // where a search of all sources goes on, so that each gets its turn

NEAR int __mpi_had_query;

static inline Word *set_word(int source) {
    return &set[(unsigned)source / 32 % SET_WORDS];
}

static bool is_in_set(int source) {
    return rank_state.dropped && source >= lowest && source <= highest &&
           *set_word(source) >> (source & 31) & 1;
}

bool __mpi_is_in_order(const Envelope *message, uint32_t stamp) {
    if (!stamp) return !is_in_set(message->peer);
    return stamp > emptied_at && stamp > taken_at[(unsigned)message->peer % STAMP_BUCKETS];
}

// The receives that could have had this message may have been waiting for it, so they ask for the next.
static void ask_again(const Envelope *message) {
    for (Envelope *pattern = rank_state.posted.first; pattern; pattern = pattern->next) {
        if (!matches(pattern, message->peer, message->context, message->tag)) continue;
        Request *receive = (Request *)pattern;
        receive->sources_left = receive->sources_left > 0 && pattern->peer == ANY ? rank_state.size : 1;
        receive->next_source = message->peer;
    }
    __mpi_may_have_job = true;
}

void __mpi_note_taken(const Envelope *message) {
    taken_at[(unsigned)message->peer % STAMP_BUCKETS] = last_stamp;
    __mpi_may_have_job = true; // a receive that repeated the matched one may ask
    if (!(message->flags & IS_REPLAY)) return;
    if (--rank_state.dropped) {
        ask_again(message);
        return;
    }
    emptied_at = last_stamp;
    for (int i = 0; i < SET_WORDS; i++) __nop_st(0, __nop_index(set) + i);
}

void __mpi_note_dropped(const Envelope *message) {
    int source = message->peer;
    if (!(message->flags & IS_REPLAY)) {
        if (!rank_state.dropped++) lowest = highest = source;
        if (source < lowest) lowest = source;
        if (source > highest) highest = source;
        *set_word(source) |= 1U << (source & 31);
    }
    ask_again(message);
}

void __mpi_seek(Request *receive) {
    bool takes_any = receive->envelope.peer == ANY;
    receive->next_source = takes_any ? last_asked + 1 : receive->envelope.peer;
    receive->sources_left = takes_any ? rank_state.size : 1;
    __mpi_may_have_job = true;
}

// The sender's part

// Goes through the slots and then the queue, from NULL to NULL.
static Envelope *next_retained(const Envelope *message) {
    if (message && !(message->flags & IS_SHORT)) return message->next;
    Word slots = __mpi_shown_slots & ~__mpi_acknowledged_slots & ALL_SLOTS;
    if (message) slots &= (1U << id_of(message)) - 1;
    return slots ? *slot_entry(__nop_log2(slots)) : rank_state.retained.first;
}

// Serial numbers wrap round.
static inline bool is_older(const Envelope *message, const Envelope *other) {
    return !other || (int32_t)(message->serial - other->serial) < 0;
}

static Envelope *oldest_retained(int peer, int context, int tag) {
    Envelope *oldest = NULL;
    for (Envelope *message = NULL; (message = next_retained(message));) {
        if (message->peer != peer || message->context != context || (tag != ANY && tag != message->tag))
            continue;
        if (is_older(message, oldest)) oldest = message;
        if (!(message->flags & IS_SHORT)) break; // the queue is in order
    }
    return oldest;
}

void __mpi_take_query(int source) {
    int context = (int)take();
    Envelope *message = oldest_retained(source, context, (int)take());
    uint32_t stamp = take();
    take_end();
    if (message)
        message->stamp = stamp;
    else
        __mpi_had_query = true;
    __mpi_may_have_job = true;
}

// A replay with a stale stamp is refused, and makes the receives that want it ask again.
void __mpi_offer_slots(Word slots) {
    __mpi_had_query = false;
    __mpi_may_have_job = true;
    for (int number = FIRST_SLOT; number < SLOTS; number++)
        if (slots >> number & 1) (*slot_entry(number))->stamp = STALE;
}

// Jobs

static bool find_acknowledgement(void) {
    for (Envelope *message = rank_state.unexpected.first; message; message = message->next) {
        if (message->flags & (IS_SHORT | IS_SYNCHRONOUS | IS_LONG | IS_ACKNOWLEDGED)) continue;
        message->flags |= IS_ACKNOWLEDGED;
        __mpi_job.kind = ACKNOWLEDGEMENT;
        __mpi_job.packet.peer = message->peer;
        __mpi_job.packet.id = message->id;
        return true;
    }
    return false;
}

// The oldest goes first. A newer one may be refused for its sake, and asked for again without end.
static bool find_replay(void) {
    Envelope *message = NULL;
    for (Envelope *other = NULL; (other = next_retained(other));)
        if (other->stamp && is_older(other, message)) message = other;
    if (!message) return false;
    const Envelope *oldest = oldest_retained(message->peer, message->context, ANY);
    __mpi_job.kind = MESSAGE;
    __mpi_job.message = message;
    __mpi_job.packet.flags = oldest == message ? IS_REPLAY | IS_OLDEST : IS_REPLAY;
    __mpi_job.packet.stamp = message->stamp;
    message->stamp = 0;
    if (!(message->flags & IS_COPY)) ((Request *)message)->withdrawal = 0;
    return true;
}

// Goes round the ranks, in leaps outside the set's bounds. Gives ANY when the receive has asked them all.
static int next_source(Request *receive) {
    while (receive->sources_left > 0) {
        int source = receive->next_source, next = source + 1;
        if (source < lowest) next = lowest;
        if (source > highest) next = rank_state.size;
        receive->sources_left -= next - source;
        receive->next_source = next == rank_state.size ? 0 : next;
        if (is_in_set(source)) return source;
    }
    return ANY;
}

// Such a receive would only be sent the message that the earlier one gets.
static bool repeats_earlier(const Envelope *pattern) {
    const Envelope *earlier = rank_state.posted.first;
    while (!matches(earlier, pattern->peer, pattern->context, pattern->tag) || earlier->tag != pattern->tag)
        earlier = earlier->next;
    return earlier != pattern;
}

static bool find_query(void) {
    for (Envelope *pattern = rank_state.posted.first; pattern; pattern = pattern->next) {
        if (((Request *)pattern)->sources_left <= 0 || repeats_earlier(pattern)) continue;
        int source = next_source((Request *)pattern);
        if (source == ANY) continue;
        if (pattern->peer == ANY) last_asked = source;
        __mpi_job.kind = QUERY;
        __mpi_job.packet.peer = source;
        __mpi_job.packet.context = pattern->context;
        __mpi_job.packet.tag = pattern->tag;
        __mpi_job.packet.stamp = ++last_stamp;
        return true;
    }
    return false;
}

bool __mpi_find_job(void) {
    __mpi_may_have_job = find_acknowledgement() || (__mpi_find_confirmation && __mpi_find_confirmation()) ||
                         find_replay() || (rank_state.dropped && find_query());
    return __mpi_may_have_job;
}
