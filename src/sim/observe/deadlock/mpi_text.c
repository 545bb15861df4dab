#include "sim/observe/deadlock/mpi_text.h"

#include "sim/observe/part_names.h"

const char *mpi_call_name(unsigned call) {
    static const char *const names[CALL_COUNT] = {"an MPI call",
#define X(name) "MPI_" #name,
                                                  MPI_CALLS(X)
#undef X
    };
    return names[call < CALL_COUNT ? call : CALL_NONE];
}

static unsigned call_of(const MpiMessage *collective) {
    return (uint8_t)collective->tag;
}

static void append_number(Buffer *text, const char *name, int32_t number) {
    if (number == ANY)
        buffer_printf(text, "any %s", name);
    else
        buffer_printf(text, "%s %d", name, number);
}

static void append_communicator(Buffer *text, const MpiRank *rank) {
    if (rank->context == WORLD_CONTEXT || rank->context == SELF_CONTEXT)
        buffer_printf(text, rank->context == WORLD_CONTEXT ? "MPI_COMM_WORLD" : "MPI_COMM_SELF");
    else
        buffer_printf(text, "a communicator of %d", rank->comm_size);
}

void mpi_append_call(Buffer *text, const MpiRank *rank) {
    const MpiMessage *awaited = &rank->awaited;
    buffer_printf(text, "%s", mpi_call_name(rank->call));
    if (mpi_call_is_collective(rank->call)) {
        if (rank->root != NO_ROOT) buffer_printf(text, " (root %d)", rank->root);
    } else if (awaited->kind) {
        buffer_printf(text, " (");
        append_number(text, awaited->kind == MESSAGE_OUT ? "dest" : "source", rank->named_peer);
        buffer_printf(text, ", ");
        append_number(text, "tag", awaited->tag);
        buffer_printf(text, ")");
    }
}

void mpi_append_place(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers) {
    Place place = callers_place(symbolizer, site, callers, 0);
    if (place.file)
        buffer_printf(text, " at %s:%u", place.file, place.line);
    else if (place.function)
        buffer_printf(text, " in %s", place.function);
}

void mpi_append_callers(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers,
                        const char *indent) {
    unsigned level = 1;
    for (Place place; (place = callers_place(symbolizer, site, callers, level)).function; level++) {
        if (level == 1)
            buffer_printf(text, "%sin %s, called", indent,
                          callers_place(symbolizer, site, callers, 0).function);
        buffer_printf(text, "%s from %s", level == 1 ? "" : ",", place.function);
        if (place.file) buffer_printf(text, " (%s:%u)", place.file, place.line);
    }
    if (level > 1) buffer_printf(text, "\n");
}

void mpi_append_ending(Buffer *text, const MpiRank *rank) {
    buffer_printf(text, "has already finished");
    if (rank->status) buffer_printf(text, ", with status %u", rank->status);
    if (!rank->is_finalized) buffer_printf(text, "%s without MPI_Finalize", rank->status ? " and" : ",");
}

// Each %d of the problem's words is one of its values.
void mpi_append_problem(Buffer *text, const MpiRank *rank) {
    static const char *const problems[PROBLEM_COUNT][2] = {{"", ""},
#define X(name, class, words) {words, "MPI_ERR_" #class},
                                                           MPI_PROBLEMS(X)
#undef X
    };
    const char *words = problems[rank->problem][0], *mark;
    for (size_t i = 0; i < COUNT_OF(rank->values) && (mark = strstr(words, "%d")); i++, words = mark + 2)
        buffer_printf(text, "%.*s%d", (int)(mark - words), words, rank->values[i]);
    buffer_printf(text, "%s (%s)", words, problems[rank->problem][1]);
}

// Collectives

static bool waits_in_collective(const MpiRank *rank) {
    return rank && rank->standing == RANK_WAITS && mpi_call_is_collective(rank->call);
}

bool mpi_has_stray_part(const MpiRank *rank) {
    const MpiMessage *stray = &rank->unreceived;
    return waits_in_collective(rank) && stray->kind && stray->context == rank->awaited.context &&
           call_of(stray) != rank->call &&
           mpi_collective_number(stray) == mpi_collective_number(&rank->awaited);
}

bool mpi_append_mismatch(Buffer *text, const MpiRank *rank, const MpiRank *peer) {
    if (!waits_in_collective(rank)) return false;
    bool peer_differs = waits_in_collective(peer) && peer->context == rank->context &&
                        peer->collectives == rank->collectives &&
                        (peer->call != rank->call || peer->root != rank->root);
    if (!peer_differs && !mpi_has_stray_part(rank)) return false;
    buffer_printf(text, "Mismatched collectives: as number %u on ", rank->collectives);
    append_communicator(text, rank);
    buffer_printf(text, ", rank %u called ", rank->number);
    mpi_append_call(text, rank);
    buffer_printf(text, " but rank %d called ", peer_differs ? (int32_t)peer->number : rank->unreceived.peer);
    if (peer_differs)
        mpi_append_call(text, peer);
    else
        buffer_printf(text, "%s", mpi_call_name(call_of(&rank->unreceived)));
    buffer_printf(text, ".\n");
    return true;
}

// Notes

static void append_wait_note(Buffer *text, const MpiRank *rank, const MpiRank *peer, const char *indent) {
    const MpiMessage *awaited = &rank->awaited;
    if (rank->context != WORLD_CONTEXT && (rank->named_peer != awaited->peer || waits_in_collective(rank))) {
        buffer_printf(text, "%sin ", indent);
        append_communicator(text, rank);
        if (!waits_in_collective(rank))
            buffer_printf(text, ", whose rank %d is rank %d of the world", rank->named_peer, awaited->peer);
        buffer_printf(text, "\n");
    }
    if (waits_in_collective(rank)) {
        if (waits_in_collective(peer) && peer->context == rank->context &&
            peer->collectives == rank->collectives)
            return;
        if (peer)
            buffer_printf(text, "%sit needs rank %u, which %s\n", indent, peer->number,
                          peer->standing == RANK_FINISHED ? "has already finished"
                          : waits_in_collective(peer)     ? "is in another collective"
                                                          : "is not in this call");
    } else if (awaited->kind == MESSAGE_OUT && !awaited->is_synchronous) {
        buffer_printf(text, "%s%s, so it waits for a receive\n", indent,
                      awaited->bytes > EAGER_BYTES ? "the message has more than 256 bytes"
                                                   : "no room is left for more unreceived messages");
    }
    if (peer && peer->standing == RANK_FINISHED && mpi_near_miss(rank))
        buffer_printf(text, "%srank %u has already finished\n", indent, peer->number);
    if (rank->other_receives)
        buffer_printf(text, "%sit has posted %u other receive%s\n", indent, rank->other_receives,
                      plural(rank->other_receives));
}

const char *mpi_near_miss(const MpiRank *rank) {
    const MpiMessage *awaited = &rank->awaited, *message = &rank->unreceived;
    if (!message->kind || awaited->kind != MESSAGE_IN || (awaited->context | message->context) & 1)
        return NULL;
    bool tag = awaited->tag != ANY && awaited->tag != message->tag;
    bool source = awaited->peer != ANY && awaited->peer != message->peer;
    if (tag + source + (awaited->context != message->context) != 1) return NULL;
    return tag ? "with another tag" : source ? "from another source" : "on another communicator";
}

static void append_unreceived(Buffer *text, const MpiRank *rank, const char *indent) {
    const MpiMessage *message = &rank->unreceived;
    const char *difference = mpi_near_miss(rank);
    bool is_collective = message->context & 1;
    if (!message->kind ||
        (is_collective && message->context == rank->awaited.context && !mpi_has_stray_part(rank)))
        return;
    if (difference)
        buffer_printf(text, "%snear miss: a message %s is waiting: ", indent, difference);
    else
        buffer_printf(text, "%snot received: ", indent);
    if (is_collective)
        buffer_printf(text, "rank %d's part of an %s", message->peer, mpi_call_name(call_of(message)));
    else
        buffer_printf(text, "%d byte%s from rank %d with tag %d", message->bytes,
                      plural((uint32_t)message->bytes), message->peer, message->tag);
    if (rank->unreceived_count > 1) buffer_printf(text, ", among others");
    buffer_printf(text, "\n");
}

void mpi_append_notes(Buffer *text, const MpiRank *rank, const MpiRank *peer, const char *indent) {
    if (rank->awaited.kind) append_wait_note(text, rank, peer, indent);
    append_unreceived(text, rank, indent);
}

// Lists of ranks

void rank_list_add(RankList *list, uint32_t rank) {
    bool has_all = list->in_runs == list->count++;
    if (has_all && list->run_count && list->runs[list->run_count - 1][1] + 1 == rank) {
        list->runs[list->run_count - 1][1] = rank;
    } else if (list->run_count < RANK_LIST_RUNS) {
        list->runs[list->run_count][0] = list->runs[list->run_count][1] = rank;
        list->run_count++;
    } else {
        return;
    }
    list->in_runs++;
}

void rank_list_append(Buffer *text, const RankList *list) {
    buffer_printf(text, "rank%s ", plural(list->count));
    for (uint32_t i = 0; i < list->run_count; i++) {
        buffer_printf(text, "%s%u", i ? ", " : "", list->runs[i][0]);
        if (list->runs[i][1] != list->runs[i][0]) buffer_printf(text, "-%u", list->runs[i][1]);
    }
    if (list->in_runs < list->count) buffer_printf(text, " and %u more", list->count - list->in_runs);
}
