// How messages travel. A message that nobody reads would hold its links, so each rank has a second thread,
// the receiver, which takes in whatever comes and never sends over a link. The rank's own thread, the caller,
// does all the sending, and may block while it does.
//
// A sender retains each message until it is acknowledged. So a receiver without room can drop one and keep no
// record of it, and ask the sender when a receive wants it (overflow.c).
//
// The two threads share memory, but what one writes the other reads only after a command or reply has passed
// between them, which makes every engine agree. A command hands envelopes to the receiver, and a reply hands
// them back. The caller is done with a reply before it gives the next command.
#ifndef MPI_TRANSPORT_PROTOCOL_H
#define MPI_TRANSPORT_PROTOCOL_H

#include <nop.h>

#include "mpi/transport/transport.h"

enum {
    RECEIVER_PORT = 0,         // takes commands and packets alike, so that it needs no events
    COMMAND_PORT = REPLY_PORT, // the caller's, like the next
    PACKET_PORT = NOP_PORTS,   // the C library uses only its input
};

// A packet's first word has a kind in bits 0..2, flags in bits 3..9, and a subject in the rest.
typedef enum PacketKind {
    SHORT_MESSAGE,   // source, with the bytes for flags; a summary; the data
    COMMAND,         // see below
    ACKNOWLEDGEMENT, // id
    MESSAGE,         // source; id; context; tag; bytes; a stamp if IS_REPLAY; the data unless IS_LONG
    GRANT,           // id, with IS_LAST_GRANT; the receive; bytes
    DATA,            // the receive; the granted bytes
    QUERY,           // source; context; tag or ANY; stamp
    CANCELLATION,    // see withdrawal.c; without flags, a command: a receive or probe
} PacketKind;

enum { KIND_MASK = 7, FLAG_SHIFT = 3, SUBJECT_SHIFT = 10, IS_LAST_GRANT = 1 << FLAG_SHIFT };
enum { FLAG_MASK = (1 << SUBJECT_SHIFT) - (1 << FLAG_SHIFT) };

// A short message is copied to a slot. Its summary has the slot that it acknowledges (or 0) in bits 0..3, its
// own in 4..7, the context in 8..15 and the tag in the rest.
enum { FIRST_SLOT = 5, SLOTS = 16, SHORT_BYTES = 64 };

INLINE bool has_short_key(int context, int tag) {
    return !((Word)context >> 8 | (Word)tag >> 16);
}

// A command has its kind and a ReplyMode, a bit for each slot in use, and an envelope or null in its upper
// half. A reply has a bit that means nothing, two flags, a bit for each slot that has been acknowledged, and
// a list of envelopes that need the caller.
enum { MODE_MASK = REPLY_AT_ONCE | REPLY_WITH_NEWS, ALL_SLOTS = (1 << SLOTS) - (1 << FIRST_SLOT) };
enum {
    HAS_JOB = 2,
    ONLY_BLOCKING = 4
}; // a short message has matched that request, and there is no other news

// Most are allocated when they are first used. The receiver reads one only after a command has shown it in
// use.
extern Envelope *__mpi_slots[SLOTS - FIRST_SLOT];

INLINE Envelope **slot_entry(int number) {
    return &__mpi_slots[number - FIRST_SLOT];
}

// The receiver's: slots that the last command showed in use, and slots acknowledged since the last reply.
extern Word __mpi_shown_slots, __mpi_acknowledged_slots;

// Data pass through the stack in runs, so that their words cross a link close together. That costs the rank
// no more ticks, and the simulator has to visit the processors on the way less often.
enum { LONGEST_RUN = 16 };

enum { POOL_WORDS = 768 }; // for unexpected messages

// A packet that the receiver needs sent.
typedef struct Job {
    PacketKind kind;   // ACKNOWLEDGEMENT, QUERY, CANCELLATION, or MESSAGE for a replay
    Envelope packet;   // the fields that the kind has
    Envelope *message; // to replay
} Job;

extern Job __mpi_job;

INLINE Word first_word(PacketKind kind, int flags, uintptr_t subject) {
    return subject << SUBJECT_SHIFT | (Word)flags | kind;
}

INLINE int id_of(const Envelope *message) {
    return message->flags & IS_SHORT ? message->flags >> SLOT_SHIFT : (int)(uintptr_t)message;
}

// The caller's means of sending

extern nop_address __mpi_first_receiver; // that of rank 0

INLINE void put(Word word) {
    __nop_out(word, PACKET_PORT);
}

INLINE void put_end(void) {
    __nop_outend(PACKET_PORT);
}

INLINE void begin_packet(int peer, Word first) {
    __nop_setport(__mpi_first_receiver + ((Word)peer << 10), PACKET_PORT);
    put(first);
}

INLINE void tell_receiver(Word word) {
    __nop_out(word, COMMAND_PORT);
    __nop_outend(COMMAND_PORT);
}

// The receiver's means

INLINE Word take(void) {
    return __nop_in(RECEIVER_PORT);
}

INLINE void take_end(void) {
    __nop_inmore(RECEIVER_PORT);
}

// The first is true if the envelope was in the queue.
bool __mpi_remove_from(EnvelopeQueue *queue, const Envelope *envelope);
void __mpi_discard_unexpected(Envelope *message);
void __mpi_hand_back(Envelope *envelope);

INLINE bool matches(const Envelope *pattern, int peer, int context, int tag) {
    return (pattern->peer == peer || pattern->peer < 0) && (pattern->tag == tag || pattern->tag < 0) &&
           pattern->context == context;
}

// The receiver's functions in overflow.c

extern int __mpi_may_have_job;

// Whether an arriving message may be matched or stored; `stamp` is a replay's.
bool __mpi_is_in_order(const Envelope *message, uint32_t stamp);

// One of these follows each arrival while messages are dropped, and the first also a match with a stored one.
void __mpi_note_taken(const Envelope *message);
void __mpi_note_dropped(const Envelope *message);

void __mpi_seek(Request *receive);
void __mpi_take_query(int source);

// A query cannot see the slots that were filled since the last command. If one has found nothing, the caller
// is woken to give a command, and this is called for those slots.
extern int __mpi_had_query;
void __mpi_offer_slots(Word slots);

bool __mpi_find_job(void);

// In withdrawal.c: the receiver's two functions, then the caller's.
OPTIONAL void __mpi_take_withdrawal(int flags, uintptr_t subject);
OPTIONAL bool __mpi_find_confirmation(void);
OPTIONAL void __mpi_confirm_withdrawal(const Envelope *packet);

#endif
