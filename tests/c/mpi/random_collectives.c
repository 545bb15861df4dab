// Random collectives, with gapped types and in place, on the world or a part of it.
#include "random.h"

enum { WORDS = 1300, MOST_RANKS = 64, CALLS = 5 };

static int in[WORDS], out[WORDS], counts[MOST_RANKS], offsets[MOST_RANKS];
static MPI_Comm comm;
static int own, members;
static MPI_Datatype type; // of two ints
static int extent;        // in ints
static MPI_Op op;

// Composes maps x -> a * x + b, which does not commute.
static void compose(void *first, void *second, int *length, MPI_Datatype *ignored) {
    (void)ignored;
    unsigned *f = first, *g = second;
    for (int i = 0, last = extent - 1; i < *length; i++, f += extent, g += extent) {
        g[last] += g[0] * f[last];
        g[0] *= f[0];
    }
}

static int vary(int most) {
    int total = 0;
    for (int i = 0; i < members; i++) total += counts[i] = draw(most + 1);
    for (int i = members - 1, at = 0; i >= 0; at += counts[i--]) offsets[i] = at;
    return total;
}

static void gather_or_scatter(int kind, int count, int root, int in_place) {
    const void *from = in_place && (own == root || kind > 3) ? MPI_IN_PLACE : in;
    void *to = in_place && own == root ? MPI_IN_PLACE : out;
    vary(count);
    if (kind == 0) MPI_Gather(from, 2 * count, MPI_INT, out, count, type, root, comm);
    if (kind == 1) MPI_Gatherv(from, counts[own], type, out, counts, offsets, type, root, comm);
    if (kind == 2) MPI_Scatter(in, count, type, to, 2 * count, MPI_INT, root, comm);
    if (kind == 3) MPI_Scatterv(in, counts, offsets, type, to, counts[own], type, root, comm);
    if (kind == 4) MPI_Allgather(from, count, type, out, count, type, comm);
    if (kind == 5) MPI_Allgatherv(from, 2 * counts[own], MPI_INT, out, counts, offsets, type, comm);
    if (kind == 6) MPI_Alltoall(from, count, type, out, count, type, comm);
    for (int i = 0; i < members; i++)
        counts[i] = count ? (i + own + root) % (count + 1) : 0, offsets[i] = i * count;
    if (kind == 7) MPI_Alltoallv(from, counts, offsets, type, out, counts, offsets, type, comm);
}

// What the standard leaves undefined is cleared.
static void reduce(int kind, int count, int root, int in_place) {
    const void *from = in_place && (own == root || kind) ? MPI_IN_PLACE : in;
    int total = vary(count), defined = WORDS;
    if (kind == 0) MPI_Reduce(from, out, total, type, op, root, comm);
    if (kind == 1) MPI_Allreduce(from, out, total, type, op, comm);
    if (kind == 2) MPI_Scan(from, out, total, type, op, comm);
    if (kind == 3) MPI_Exscan(from, out, total, type, op, comm), defined = own ? WORDS : 0;
    if (kind == 4) MPI_Reduce_scatter(from, out, counts, type, op, comm), defined = counts[own] * extent;
    if (kind == 5) MPI_Bcast(out, total, type, root, comm);
    if (kind == 6) {
        const MPI_Op ops[] = {MPI_MAX, MPI_MIN,  MPI_SUM,  MPI_PROD, MPI_LAND,
                              MPI_LOR, MPI_LXOR, MPI_BAND, MPI_BOR,  MPI_BXOR};
        MPI_Allreduce(from, out, total, root % 2 ? MPI_INT : MPI_UNSIGNED, ops[draw(10)], comm);
    }
    if (kind == 7) MPI_Allreduce(from, out, total, MPI_2INT, draw(2) ? MPI_MINLOC : MPI_MAXLOC, comm);
    while (defined < WORDS) out[defined++] = 0;
}

static void play(void) {
    int colours = 1 + draw(3), salt = draw(1000), shuffles = draw(2);
    MPI_Comm_split(MPI_COMM_WORLD, (int)(mix((unsigned)salt, (unsigned)rank) >> 8) % colours,
                   shuffles ? (int)(mix((unsigned)rank, (unsigned)salt) >> 28) : 0, &comm);
    MPI_Comm_rank(comm, &own);
    MPI_Comm_size(comm, &members);
    extent = 2 + draw(2);
    MPI_Type_vector(2, 1, extent - 1, MPI_INT, &type);
    MPI_Type_commit(&type);
    MPI_Op_create(compose, 0, &op);
    for (int call = 0; call < CALLS; call++) {
        for (int i = 0; i < WORDS; i++) {
            in[i] = (i * 37 + rank * 11 + salt) % 23 - 5;
            out[i] = (i + rank) % 19;
        }
        int kind = draw(8), most = WORDS / extent / members, count = draw(2) ? draw(most + 1) : draw(3);
        int root = draw(members), in_place = !draw(3);
        (draw(2) ? gather_or_scatter : reduce)(kind, count, root, in_place);
        unsigned hash = (unsigned)own;
        for (int i = 0; i < WORDS; i++) hash = hash * 31 + (unsigned)out[i];
        note((int)hash);
    }
    MPI_Op_free(&op);
    MPI_Type_free(&type);
    MPI_Comm_free(&comm);
}

int main(int argc, char **argv) {
    return run_rounds(argc, argv, play);
}
