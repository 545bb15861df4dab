// Random derived datatypes: their bounds, and the bytes that they pack and receive.
#include <string.h>

#include "random.h"

enum { BYTES = 6000, ORIGIN = BYTES / 2, MOST_BLOCKS = 3 };

static _Alignas(double) unsigned char from[BYTES], to[BYTES], packed[BYTES];

// Blocks never overlap, so that the type can be received, and keep to the alignment of their elements.
static MPI_Datatype random_type(int depth) {
    const MPI_Datatype basics[] = {MPI_CHAR, MPI_SHORT, MPI_INT, MPI_DOUBLE, MPI_SHORT_INT, MPI_DOUBLE_INT};
    MPI_Datatype types[MOST_BLOCKS], result;
    MPI_Aint offsets[MOST_BLOCKS], lower, extent, at = 0;
    int lengths[MOST_BLOCKS], places[MOST_BLOCKS], kind = draw(6), count = 1 + draw(MOST_BLOCKS), place = 0;
    if (!depth) return MPI_Type_dup(basics[draw(6)], &result), result;
    for (int i = 0; i < (kind ? 1 : count); i++) types[i] = random_type(draw(depth));
    for (int i = 0; i < count; i++) {
        MPI_Type_get_extent(types[kind ? 0 : i], &lower, &extent);
        lengths[i] = 1 + draw(3);
        places[count - 1 - i] = place += 3 + draw(2);
        offsets[i] = (at - lower + 7) / 8 * 8 + 8 * draw(2);
        at = offsets[i] + lower + lengths[i] * extent;
    }
    int sizes[] = {3, 4}, parts[] = {count, lengths[0]}, starts[] = {3 - count, 1};
    if (kind == 0) MPI_Type_create_struct(count, lengths, offsets, types, &result);
    if (kind == 1) MPI_Type_contiguous(count, types[0], &result);
    if (kind == 2) MPI_Type_vector(count, lengths[0], draw(3) ? lengths[0] + draw(2) : -3, types[0], &result);
    if (kind == 3) MPI_Type_indexed(count, lengths, places, types[0], &result);
    if (kind == 4) MPI_Type_create_hindexed(count, lengths, offsets, types[0], &result);
    if (kind == 5)
        MPI_Type_create_subarray(2, sizes, parts, starts, draw(2) ? MPI_ORDER_C : MPI_ORDER_FORTRAN, types[0],
                                 &result);
    for (int i = 0; i < (kind ? 1 : count); i++) MPI_Type_free(&types[i]);
    return result;
}

static void note_bytes(const unsigned char *bytes, int count) {
    unsigned hash = 0;
    for (int i = 0; i < count; i++) hash = hash * 31 + bytes[i];
    note((int)hash);
}

static void play(void) {
    MPI_Datatype type = random_type(1 + draw(3));
    MPI_Aint lower, extent, true_lower, true_extent;
    int bytes, position = 0, count = 1 + draw(4), elements;
    MPI_Type_commit(&type);
    MPI_Type_size(type, &bytes);
    MPI_Type_get_extent(type, &lower, &extent);
    MPI_Type_get_true_extent(type, &true_lower, &true_extent);
    note(bytes), note((int)lower), note((int)extent), note((int)true_lower), note((int)true_extent);
    if (true_extent <= extent && true_lower > -ORIGIN && true_lower + count * extent < ORIGIN) {
        MPI_Status status;
        for (int i = 0; i < BYTES; i++) from[i] = (unsigned char)(i * 5 + i / 41 + rank);
        memset(to, 0, sizeof to);
        MPI_Pack(from + ORIGIN, count, type, packed, BYTES, &position, MPI_COMM_WORLD);
        note_bytes(packed, position);
        MPI_Sendrecv(from + ORIGIN, count, type, (rank + 1) % size, 0, to + ORIGIN, count, type,
                     (rank + size - 1) % size, 0, MPI_COMM_WORLD, &status);
        MPI_Get_elements(&status, type, &elements);
        note(elements);
        note_bytes(to, BYTES);
    }
    MPI_Type_free(&type);
}

int main(int argc, char **argv) {
    return run_rounds(argc, argv, play);
}
