#include "sim/observe/deadlock/mpi_rank.h"

#include <string.h>

#include "sim/machine/thread_control.h"
#include "sim/observe/deadlock/mpi_text.h"
#include "support/assert.h"

// No list or group can be longer, so a loop in one ends here.
enum { MOST_ITEMS = MEMORY_WORDS * sizeof(Word) / sizeof(RankRange) };

typedef struct Reader {
    const Unit *unit;
    uint32_t origin; // the word of C address 0
    RankState state;
} Reader;

// Reads zeros from a null or stray pointer.
static bool read_at(const Reader *reader, uint32_t pointer, void *object, size_t size) {
    Word words[sizeof(RankState) / sizeof(Word)];
    uint32_t address = reader->origin + pointer / (uint32_t)sizeof(Word),
             count = (uint32_t)(size / sizeof(Word));
    ASSERT(size <= sizeof words);
    memset(object, 0, size);
    if (!pointer || address > MEMORY_WORDS - count) return false;
    unit_read(reader->unit, address, count, words);
    memcpy(object, words, size);
    return true;
}

static bool open_state(const Processor *processor, Reader *reader) {
    const Thread *thread = processor_thread(processor, MPI_RANK_THREAD);
    if (!thread) return false;
    Word address = thread_port(thread, EXIT_PORT)->destination;
    *reader = (Reader){.unit = &processor->units[0]};
    if (address >= MEMORY_WORDS ||
        !read_at(reader, address * (uint32_t)sizeof(Word), &reader->state, sizeof(RankState)))
        return false;
    reader->origin = address - reader->state.self / (uint32_t)sizeof(Word);
    return reader->state.magic == STATE_MAGIC;
}

static MpiMessage message_of(const Envelope *envelope, MpiDirection kind) {
    return (MpiMessage){envelope->peer,  envelope->context, envelope->tag,
                        envelope->bytes, (uint8_t)kind,     envelope->flags & IS_SYNCHRONOUS};
}

// ANY if the rank is no member.
static int32_t rank_in_group(const Reader *reader, uint32_t pointer, int32_t world_rank) {
    struct __mpi_group group;
    read_at(reader, pointer, &group, sizeof group);
    pointer += offsetof(struct __mpi_group, ranges);
    uint32_t before = 0;
    for (int32_t i = 0; i < group.range_count && i < MOST_ITEMS; i++, pointer += sizeof(RankRange)) {
        RankRange range;
        read_at(reader, pointer, &range, sizeof range);
        int64_t offset = (int64_t)world_rank - range.first, steps = range.stride ? offset / range.stride : 0;
        if (steps >= 0 && steps < range.count && steps * range.stride == offset)
            return (int32_t)(before + (uint32_t)steps);
        before += (uint32_t)range.count;
    }
    return ANY;
}

// Waiting on a request, a rank is in that request's communicator and not the call's.
static void read_wait(const Reader *reader, MpiRank *rank) {
    const RankState *state = &reader->state;
    uint32_t awaited = state->awaited ? state->awaited : state->retained.first;
    RequestHead request;
    if (!read_at(reader, awaited, &request, sizeof request)) return;
    struct __mpi_comm comm;
    read_at(reader, state->awaited && request.comm ? request.comm : state->comm, &comm, sizeof comm);
    rank->awaited =
        message_of(&request.envelope, request.envelope.flags & IS_RECEIVE ? MESSAGE_IN : MESSAGE_OUT);
    rank->context = rank->awaited.context & ~1;
    rank->comm_size = comm.size;
    rank->collectives = comm.collectives;
    rank->root = state->root;
    rank->named_peer =
        rank->awaited.peer == ANY ? ANY : rank_in_group(reader, comm.group, rank->awaited.peer);

    Envelope other = {.next = state->posted.first};
    for (uint32_t i = 0, at; i < MOST_ITEMS && read_at(reader, at = other.next, &other, sizeof other); i++)
        rank->other_receives += at != awaited && !(other.flags & IS_PROBE);
}

// A message that differs from the awaited one in one respect says most.
static int likeness_to(const MpiMessage *awaited, const Envelope *message) {
    if (awaited->kind != MESSAGE_IN) return message->context & 1 ? 1 : 2;
    bool same_context = message->context == awaited->context;
    bool same_peer = awaited->peer == ANY || awaited->peer == message->peer;
    if (awaited->context & 1 && same_context)
        return (uint8_t)(message->tag >> CALL_BITS) == mpi_collective_number(awaited) &&
                       message->tag != awaited->tag
                   ? 9
                   : 1;
    if ((awaited->context | message->context) & 1) return message->context & 1 ? 1 : 2;
    return 2 + 3 * same_context + 2 * same_peer + 2 * (awaited->tag == ANY || awaited->tag == message->tag);
}

static void read_unreceived(const Reader *reader, MpiRank *rank) {
    Envelope message = {.next = reader->state.unexpected.first};
    int best = 0;
    for (uint32_t i = 0; i < MOST_ITEMS && read_at(reader, message.next, &message, sizeof message); i++) {
        rank->unreceived_count++;
        int likeness = likeness_to(&rank->awaited, &message);
        if (likeness > best) rank->unreceived = message_of(&message, MESSAGE_OUT);
        if (likeness > best) best = likeness;
    }
}

// Memory may be ahead of the clock while a thread runs, so only a thread that stands still is believed.
static RankStanding standing_of(const Processor *processor, const RankState *state) {
    const Thread *thread = processor_thread(processor, MPI_RANK_THREAD);
    bool is_blocked = thread->state == THREAD_RUNNING && thread_is_blocked(processor, thread);
    if (state->problem > NO_PROBLEM && state->problem < PROBLEM_COUNT && (is_blocked || processor->halted))
        return RANK_FAILED;
    if (!is_blocked || !(thread->awaited[EVENT_INPUT] & (1u << REPLY_PORT | 1u << EXIT_PORT)))
        return RANK_OUTSIDE;
    if (state->has_finished) return RANK_FINISHED;
    return thread->awaited[EVENT_INPUT] == 1u << REPLY_PORT ? RANK_WAITS : RANK_OUTSIDE;
}

bool mpi_rank_read(const Processor *processor, MpiRank *rank) {
    Reader reader;
    if (!open_state(processor, &reader)) return false;
    const RankState *state = &reader.state;
    *rank = (MpiRank){.number = processor->index,
                      .standing = (uint8_t)standing_of(processor, state),
                      .call = (uint32_t)state->call < CALL_COUNT ? (uint8_t)state->call : CALL_NONE,
                      .problem = (uint8_t)state->problem,
                      .status = (uint8_t)state->status,
                      .is_finalized = state->phase == AFTER_FINALIZE,
                      .values = {state->values[0], state->values[1]}};
    if (rank->standing == RANK_WAITS) read_wait(&reader, rank);
    if (rank->standing == RANK_WAITS || rank->standing == RANK_FINISHED) read_unreceived(&reader, rank);
    return true;
}

bool mpi_rank_exists(const Processor *processor) {
    return open_state(processor, &(Reader){0});
}

bool mpi_rank_has_finished(const Processor *processor) {
    Reader reader;
    return open_state(processor, &reader) && reader.state.has_finished;
}

bool mpi_thread_is_internal(const Processor *processor, const Thread *thread) {
    Reader reader;
    return thread->index == RECEIVER_SLOT && open_state(processor, &reader) && reader.state.posted.end;
}

bool mpi_rank_append_call(Buffer *text, const Processor *processor) {
    MpiRank rank;
    if (!mpi_rank_read(processor, &rank) || rank.standing != RANK_WAITS) return false;
    mpi_append_call(text, &rank);
    return true;
}
