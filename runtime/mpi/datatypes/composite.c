// What messages need of composite datatypes: walking through their bytes, and letting them go.
#include <stdlib.h>
#include <string.h>

#include "mpi/datatypes/datatype.h"

const int __mpi_composites_are_linked = 1;

// The walk passes over `skip` bytes of the message, and then moves `left` bytes.
static int skip, left;
static char *packed_at;
static bool is_packing;

static void move_run(char *at, int bytes) {
    at += skip;
    bytes = least(bytes - skip, left);
    memcpy(is_packing ? packed_at : at, is_packing ? at : packed_at, (size_t)bytes);
    packed_at += bytes;
    left -= bytes;
    skip = 0;
}

static OUTLINE void move_words(int from, int from_step, int to, int to_step, int count) {
    for (; count >= 4; count -= 4) {
        UNROLLED for (int i = 0; i < 4; i++, from += from_step, to += to_step) __nop_st(__nop_ldc(from), to);
    }
    for (; count; count--, from += from_step, to += to_step) __nop_st(__nop_ldc(from), to);
}

// Runs of whole words. Gives how many runs it has moved.
static int move_strided_words(char *at, int bytes, int stride, int runs) {
    if (skip || ((uintptr_t)at | (uintptr_t)packed_at | (unsigned)bytes | (unsigned)stride) % sizeof(Word))
        return 0;
    runs = least(runs, (int)((unsigned)left / (unsigned)bytes));
    int words = bytes >> 2, step = stride >> 2;
    int from = __nop_read_index(is_packing ? at : packed_at), to = __nop_index(is_packing ? packed_at : at);
    int from_step = is_packing ? step : words, to_step = is_packing ? words : step;
    for (int word = 0; word < words; word++) move_words(from + word, from_step, to + word, to_step, runs);
    packed_at += runs * bytes;
    left -= runs * bytes;
    return runs;
}

// Gives how many whole pieces of this size lie in the part to skip, which must end within them.
static int skip_pieces(int size) {
    int pieces = (int)((unsigned)skip / (unsigned)size);
    skip -= pieces * size;
    return pieces;
}

static void walk_elements(char *at, MPI_Datatype type, int count);

static void walk_element(char *at, const Composite *composite) {
    const Block *first = composite->blocks, *end = first + composite->block_count;
    int stride = composite->stride, repeats = composite->repeats;
    int bytes = (int)((unsigned)composite->type.size / (unsigned)repeats), repeat = skip_pieces(bytes);
    if (first + 1 == end && first->type->is_plain)
        repeat += move_strided_words(at + repeat * stride + first->offset, bytes, stride, repeats - repeat);
    for (; left && repeat < repeats; repeat++)
        for (const Block *block = first; left && block < end; block++)
            walk_elements(at + repeat * stride + block->offset, block->type, block->length);
}

static void walk_elements(char *at, MPI_Datatype type, int count) {
    int bytes = count * type->size;
    if (skip >= bytes)
        skip -= bytes;
    else if (type->is_plain)
        move_run(at, bytes);
    else
        for (int i = skip_pieces(type->size); left && i < count; i++)
            walk_element(at + i * type->extent, composite_of(type));
}

// One whole column of words, as halo exchanges have, needs no walk.
void __mpi_walk(char *buffer, MPI_Datatype type, int offset, int bytes, char *packed, bool packs) {
    const Composite *composite = VARIABLE(composite_of(type));
    if (composite->is_column && !offset && bytes == composite->type.size && is_aligned(buffer) &&
        is_aligned(packed)) {
        int step = composite->stride >> 2;
        if (packs)
            move_words(__nop_read_index(buffer), step, __nop_index(packed), 1, composite->repeats);
        else
            move_words(__nop_read_index(packed), 1, __nop_index(buffer), step, composite->repeats);
        return;
    }
    skip = offset;
    left = bytes;
    packed_at = packed;
    is_packing = packs;
    if (!bytes) return;
    for (int i = skip_pieces(type->size); left; i++)
        walk_element(buffer + i * type->extent, composite_of(type));
}

void __mpi_release_composite(Composite *composite) {
    if (!composite->references || --composite->references) return;
    for (int i = 0; i < composite->block_count; i++) release_type(composite->blocks[i].type);
    composite->type.magic = 0;
    free((char *)composite->type.name);
    free(composite);
}
