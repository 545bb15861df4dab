// Making and freeing derived datatypes.
#include <limits.h>
#include <stdlib.h>

#include "mpi/datatypes/datatype.h"

const int *const __mpi_constructors_need = &__mpi_composites_are_linked;

typedef struct Bounds {
    int lower, upper;
} Bounds;

static inline int most(int a, int b) {
    return a > b ? a : b;
}

static Composite *new_composite(int block_count, int repeats, int stride) {
    Composite *composite = __mpi_allocate(sizeof *composite + (size_t)block_count * sizeof(Block));
    *composite = (Composite){{UNCOMMITTED_MAGIC, .alignment = 1, .is_composite = true},
                             .references = 1,
                             .repeats = repeats,
                             .stride = stride,
                             .blocks = (Block *)(composite + 1)};
    return composite;
}

static void add_block(Composite *composite, int offset, int length, MPI_Datatype type) {
    if (is_negative(length) || __mpi_is_not_a_type(type) || !length || !composite->repeats) return;
    hold_type(type);
    composite->blocks[composite->block_count++] = (Block){offset, length, type};
}

// A marked bound replaces an unmarked one, and is never replaced by one.
static void extend_bounds(Composite *composite, Bounds *bounds, Bounds block, int marks, bool has_data) {
    int fresh = marks & ~composite->marks, outranked = composite->marks & ~marks;
    if (!has_data && !marks) return;
    if (fresh & HAS_LOWER_MARK || (!(outranked & HAS_LOWER_MARK) && block.lower < bounds->lower))
        bounds->lower = block.lower;
    if (fresh & HAS_UPPER_MARK || (!(outranked & HAS_UPPER_MARK) && block.upper > bounds->upper))
        bounds->upper = block.upper;
    composite->marks |= marks;
}

static void measure(Composite *composite, bool pads) {
    Bounds bounds = {INT_MAX, INT_MIN}, data = bounds;
    int bytes = 0, repeated = (composite->repeats - 1) * composite->stride;
    bool is_plain = true;
    for (int i = 0; i < composite->block_count; i++) {
        const Block *block = &composite->blocks[i];
        MPI_Datatype type = block->type;
        int run = (block->length - 1) * type->extent;
        int low = block->offset + least(run, 0) + least(repeated, 0);
        int high = block->offset + most(run, 0) + most(repeated, 0);
        extend_bounds(composite, &bounds,
                      (Bounds){low + lower_of(type), high + lower_of(type) + type->extent},
                      type->is_composite ? composite_of(type)->marks : 0, type->size);
        if (!type->size) continue;
        data = (Bounds){least(data.lower, low + true_lower_of(type)),
                        most(data.upper, high + true_upper_of(type))};
        is_plain &= type->is_plain && block->offset == bytes;
        composite->type.combine = !bytes || composite->type.combine == type->combine ? type->combine : NULL;
        composite->type.alignment = most(composite->type.alignment, type->alignment);
        bytes += block->length * type->size;
    }
    if (bounds.lower == INT_MAX) bounds = (Bounds){0, 0};
    if (!bytes) data = (Bounds){0, 0};
    int extent = bounds.upper - bounds.lower,
        padding = pads && !composite->marks ? composite->type.alignment - 1 : 0;
    composite->type.size = bytes * composite->repeats;
    composite->type.extent = (extent + padding) & ~padding;
    composite->type.is_plain = is_plain && (!repeated ? composite->repeats <= 1 : composite->stride == bytes);
    composite->is_column = is_plain && bytes == sizeof(Word) && composite->stride % (int)sizeof(Word) == 0;
    composite->lower = bounds.lower;
    composite->true_lower = data.lower;
    composite->true_upper = data.upper;
}

// The predefined operations apply to a derived type only if it is a plain array of one that has them.
static int publish(Composite *composite, MPI_Datatype *result) {
    MPI_Datatype type = &composite->type;
    if (type->extent != type->size) type->is_plain = false;
    if (!type->is_plain) type->combine = NULL;
    if (is_null(result) || rank_state.error)
        __mpi_release_composite(composite);
    else
        *result = type;
    return rank_state.error;
}

static Composite *new_vector(int count, int length, int stride, int offset, MPI_Datatype type) {
    Composite *composite = new_composite(1, count, stride);
    add_block(composite, offset, length, type);
    measure(composite, false);
    return composite;
}

static void resize(Composite *composite, int lower, int extent) {
    composite->marks = HAS_LOWER_MARK | HAS_UPPER_MARK;
    composite->lower = lower;
    composite->type.extent = extent;
}

static bool enter_constructor(MpiCall call, int count, MPI_Datatype type) {
    __mpi_enter_local(call);
    return is_negative(count) || __mpi_is_not_a_type(type);
}

int MPI_Type_contiguous(int count, MPI_Datatype type, MPI_Datatype *result) {
    if (enter_constructor(CALL_Type_contiguous, count, type)) return rank_state.error;
    return publish(new_vector(1, count, 0, 0, type), result);
}

int MPI_Type_vector(int count, int length, int stride, MPI_Datatype type, MPI_Datatype *result) {
    if (enter_constructor(CALL_Type_vector, count, type)) return rank_state.error;
    return publish(new_vector(count, length, stride * type->extent, 0, type), result);
}

int MPI_Type_create_hvector(int count, int length, MPI_Aint stride, MPI_Datatype type, MPI_Datatype *result) {
    if (enter_constructor(CALL_Type_create_hvector, count, type)) return rank_state.error;
    return publish(new_vector(count, length, stride, 0, type), result);
}

int MPI_Type_create_resized(MPI_Datatype type, MPI_Aint lower, MPI_Aint extent, MPI_Datatype *result) {
    if (enter_constructor(CALL_Type_create_resized, 0, type)) return rank_state.error;
    Composite *composite = new_vector(1, 1, 0, 0, type);
    resize(composite, lower, extent);
    return publish(composite, result);
}

int MPI_Type_dup(MPI_Datatype type, MPI_Datatype *result) {
    if (enter_constructor(CALL_Type_dup, 0, type)) return rank_state.error;
    Composite *composite = new_vector(1, 1, 0, 0, type);
    composite->type.magic = type->magic;
    return publish(composite, result);
}

_Static_assert(sizeof(MPI_Aint) == sizeof(int), "offsets of either type are read as words");

// With a step of 0, all blocks have the first length.
static int make_indexed(MpiCall call, int count, const int *lengths, int length_step, const void *offsets,
                        bool in_bytes, MPI_Datatype type, MPI_Datatype *result) {
    if (enter_constructor(call, count, type) || (count && (is_null(lengths) || is_null(offsets))))
        return rank_state.error;
    Composite *composite = new_composite(count, 1, 0);
    for (int i = 0; i < count; i++)
        add_block(composite, (int)((const Word *)offsets)[i] * (in_bytes ? 1 : type->extent),
                  lengths[i * length_step], type);
    measure(composite, false);
    return publish(composite, result);
}

int MPI_Type_indexed(int count, const int *lengths, const int *offsets, MPI_Datatype type,
                     MPI_Datatype *result) {
    return make_indexed(CALL_Type_indexed, count, lengths, 1, offsets, false, type, result);
}

int MPI_Type_create_hindexed(int count, const int *lengths, const MPI_Aint *offsets, MPI_Datatype type,
                             MPI_Datatype *result) {
    return make_indexed(CALL_Type_create_hindexed, count, lengths, 1, offsets, true, type, result);
}

int MPI_Type_create_indexed_block(int count, int length, const int *offsets, MPI_Datatype type,
                                  MPI_Datatype *result) {
    return make_indexed(CALL_Type_create_indexed_block, count, &length, 0, offsets, false, type, result);
}

int MPI_Type_create_hindexed_block(int count, int length, const MPI_Aint *offsets, MPI_Datatype type,
                                   MPI_Datatype *result) {
    return make_indexed(CALL_Type_create_hindexed_block, count, &length, 0, offsets, true, type, result);
}

int MPI_Type_create_struct(int count, const int *lengths, const MPI_Aint *offsets, const MPI_Datatype *types,
                           MPI_Datatype *result) {
    __mpi_enter_local(CALL_Type_create_struct);
    if (is_negative(count) || (count && (is_null(lengths) || is_null(offsets) || is_null(types))))
        return rank_state.error;
    Composite *composite = new_composite(count, 1, 0);
    for (int i = 0; i < count; i++) add_block(composite, offsets[i], lengths[i], types[i]);
    measure(composite, true);
    return publish(composite, result);
}

// A vector for each dimension, from the one whose elements are adjacent outwards.
int MPI_Type_create_subarray(int count, const int *sizes, const int *lengths, const int *starts, int order,
                             MPI_Datatype type, MPI_Datatype *result) {
    if (enter_constructor(CALL_Type_create_subarray, count, type) || is_null(sizes) || is_null(lengths) ||
        is_null(starts) || (!count && fail(BAD_DIMENSION, count, 0)))
        return rank_state.error;
    Composite *composite = NULL;
    for (int i = 0; i < count; i++) {
        int d = order == MPI_ORDER_C ? count - 1 - i : i;
        if (starts[d] < 0 || starts[d] > sizes[d] - lengths[d]) fail(BAD_ARGUMENT, starts[d], 0);
        composite = new_vector(1, lengths[d], 0, starts[d] * type->extent, type);
        resize(composite, 0, sizes[d] * type->extent);
        composite->type.is_plain &= sizes[d] == lengths[d];
        if (i) release_type(type);
        type = &composite->type;
    }
    return publish(composite, result);
}

int MPI_Type_commit(MPI_Datatype *type) {
    __mpi_enter_local(CALL_Type_commit);
    if (!is_null(type) && !__mpi_is_not_a_type(*type)) (*type)->magic = TYPE_MAGIC;
    return rank_state.error;
}

int MPI_Type_free(MPI_Datatype *type) {
    __mpi_enter_local(CALL_Type_free);
    if (is_null(type) || __mpi_is_not_a_type(*type)) return rank_state.error;
    if ((!(*type)->is_composite || !composite_of(*type)->references) && fail(PREDEFINED_TYPE, 0, 0))
        return rank_state.error;
    release_type(*type);
    *type = MPI_DATATYPE_NULL;
    return MPI_SUCCESS;
}
