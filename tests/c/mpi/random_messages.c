// Random messages, received in random ways. Many rounds send one rank more than it has room for.
#include <string.h>

#include "random.h"

enum { MOST_MESSAGES = 160, MOST_BYTES = 700, TAGS = 3, BATCH = 4, MOST_RANKS = 64, MOST_OWN = 64 };

typedef struct Message {
    unsigned char from, to, tag, is_taken;
    int bytes;
} Message;

static Message messages[MOST_MESSAGES];
static int count, tag_scale, hot;
static MPI_Comm comm;
static MPI_Datatype strided; // pairs of bytes, three apart
static MPI_Request sends[MOST_OWN];
static _Alignas(int) unsigned char source[3 * MOST_BYTES], inboxes[BATCH][2 * MOST_BYTES];

static void plan(void) {
    hot = draw(size);
    int is_even = !draw(3), few = 1 + draw(size), own[MOST_RANKS] = {0};
    static const int longest[] = {8, 70, 260, MOST_BYTES};
    int limit = longest[draw(4)];
    count = 0;
    for (int tries = 1 + draw(MOST_MESSAGES); tries--;) {
        int from = draw(few), to = !is_even && draw(8) ? hot : draw(size), tag = draw(TAGS);
        if (own[from]++ < MOST_OWN)
            messages[count++] =
                (Message){(unsigned char)from, (unsigned char)to, (unsigned char)tag, 0, draw(limit)};
    }
}

static int send_all(void) {
    int started = 0;
    for (int i = 0; i < count; i++) {
        const Message *m = &messages[i];
        int kind = draw(8);
        if (m->from != rank) continue;
        if (kind == 0 && m->bytes % 2 == 0)
            MPI_Isend(source + i, m->bytes / 2, strided, m->to, m->tag * tag_scale, comm, &sends[started++]);
        else
            (kind == 1 ? MPI_Issend : MPI_Isend)(source + (kind < 4 ? i : 4 * i), m->bytes, MPI_BYTE, m->to,
                                                 m->tag * tag_scale, comm, &sends[started++]);
    }
    return started;
}

// Marks the message that a receive from this source gets.
static void take(int from, int tag) {
    Message *m = messages;
    while (m->is_taken || m->to != rank || m->from != from ||
           (tag != MPI_ANY_TAG && m->tag * tag_scale != tag))
        m++;
    m->is_taken = 1;
}

static const Message *pick(void) {
    for (int i = 0, start = draw(count); i < count; i++) {
        const Message *m = &messages[(start + i) % count];
        if (m->to == rank && !m->is_taken) return m;
    }
    return NULL;
}

static unsigned summary(const unsigned char *inbox, const MPI_Status *status) {
    int bytes;
    MPI_Get_count(status, MPI_BYTE, &bytes);
    unsigned hash = mix(mix((unsigned)bytes, (unsigned)status->MPI_SOURCE), (unsigned)status->MPI_TAG);
    for (int i = 0; i < bytes + bytes / 2 + 8; i++) hash = hash * 31 + inbox[i];
    return hash;
}

static void post(int slot, int from, int tag, MPI_Request *request) {
    int kind = draw(6);
    memset(inboxes[slot], 0xa5, sizeof inboxes[slot]);
    if (kind == 0)
        MPI_Irecv(inboxes[slot], MOST_BYTES / 2, strided, from, tag, comm, request);
    else
        MPI_Irecv(inboxes[slot] + (kind == 1), MOST_BYTES, MPI_BYTE, from, tag, comm, request);
}

static void probe(int from, int tag, MPI_Status *status) {
    int found = 0;
    if (draw(2))
        MPI_Probe(from, tag, comm, status);
    else
        while (!found) MPI_Iprobe(from, tag, comm, &found, status);
}

static void receive_named(void) {
    MPI_Request requests[BATCH];
    MPI_Status statuses[BATCH], status;
    for (int posted = 1; posted;) {
        const Message *m;
        int wanted = 1 + draw(BATCH), index, is_done = 0;
        for (posted = 0; posted < wanted && (m = pick()); posted++) {
            int tag = draw(3) ? m->tag * tag_scale : MPI_ANY_TAG;
            if (!draw(4)) {
                probe(m->from, tag, &status);
                MPI_Get_count(&status, MPI_BYTE, &index);
                note(index + status.MPI_TAG);
            }
            take(m->from, tag);
            post(posted, m->from, tag, &requests[posted]);
        }
        int way = draw(3);
        if (way == 0) MPI_Waitall(posted, requests, statuses);
        while (way == 1 && !is_done) MPI_Testall(posted, requests, &is_done, statuses);
        for (int i = 0; way == 2 && i < posted; i++) {
            MPI_Waitany(posted, requests, &index, &status);
            statuses[index] = status;
        }
        for (int i = 0; i < posted; i++) note((int)summary(inboxes[i], &statuses[i]));
    }
}

// The order among sources is free, so each has a digest of its own.
static void receive_from_any(int tag) {
    unsigned digests[MOST_RANKS] = {0};
    MPI_Request requests[BATCH];
    MPI_Status status;
    int left = 0;
    for (int i = 0; i < count; i++)
        left += messages[i].to == rank && (tag == MPI_ANY_TAG || messages[i].tag * tag_scale == tag);
    for (int posted; left; left -= posted) {
        int wanted = 1 + draw(BATCH);
        if (!draw(4)) probe(MPI_ANY_SOURCE, tag, &status);
        for (posted = 0; posted < wanted && posted < left; posted++) {
            memset(inboxes[posted], 0xa5, sizeof inboxes[posted]);
            MPI_Irecv(inboxes[posted], MOST_BYTES, MPI_BYTE, MPI_ANY_SOURCE, tag, comm, &requests[posted]);
        }
        for (int i = 0; i < posted; i++) {
            MPI_Wait(&requests[i], &status);
            digests[status.MPI_SOURCE] = mix(digests[status.MPI_SOURCE], summary(inboxes[i], &status));
        }
    }
    for (int from = 0; from < size; from++) note((int)digests[from]);
}

// Blocking calls between pairs, in one order for all, while the other messages fill the ranks' room.
static void converse(void) {
    for (int step = draw(40); step > 0; step--) {
        int first = draw(2) ? hot : draw(size), second = draw(size), way = draw(6);
        int bytes = draw(draw(3) ? 20 : 300), from_any = !draw(4), tag = draw(4) ? step : MPI_ANY_TAG;
        int other = first + second - rank, from = from_any && tag == step ? MPI_ANY_SOURCE : other;
        if (first == second || (rank != first && rank != second)) continue;
        MPI_Status status;
        memset(inboxes[0], 0, sizeof inboxes[0]);
        if (way < 2 || (way < 4 && rank == (way == 2 ? first : second))) {
            MPI_Sendrecv(source + step, bytes, MPI_BYTE, other, step, inboxes[0], 300, MPI_BYTE, from, tag,
                         MPI_COMM_WORLD, &status);
        } else {
            int speaks_first = way >= 4 && rank == first;
            if (speaks_first)
                (way == 4 ? MPI_Send : MPI_Ssend)(source, bytes, MPI_BYTE, other, step, MPI_COMM_WORLD);
            MPI_Recv(inboxes[0], 300, MPI_BYTE, from, tag, MPI_COMM_WORLD, &status);
            if (!speaks_first) MPI_Send(source, bytes, MPI_BYTE, other, step, MPI_COMM_WORLD);
        }
        note((int)summary(inboxes[0], &status));
    }
}

static void play(void) {
    MPI_Datatype pair;
    MPI_Type_contiguous(2, MPI_BYTE, &pair);
    MPI_Type_create_resized(pair, 0, 3, &strided);
    MPI_Type_commit(&strided);
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    for (int i = 0; i < (int)sizeof source; i++) source[i] = (unsigned char)(i * 7 + i / 37 + rank);
    tag_scale = draw(4) ? 1 : 100003;
    plan();
    int way = draw(4), waits_for_all = draw(2), started = send_all();
    if (waits_for_all) MPI_Barrier(comm);
    converse();
    seed += (unsigned)rank;
    if (way == 0) receive_from_any(MPI_ANY_TAG);
    for (int tag = TAGS - 1; way == 1 && tag >= 0; tag--) receive_from_any(tag * tag_scale);
    if (way > 1) receive_named();
    MPI_Waitall(started, sends, MPI_STATUSES_IGNORE);
    MPI_Comm_free(&comm);
    MPI_Type_free(&strided);
    MPI_Type_free(&pair);
}

int main(int argc, char **argv) {
    return run_rounds(argc, argv, play);
}
