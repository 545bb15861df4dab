// What a program can ask of a datatype, and packing.
#include <stdlib.h>

#include "mpi/datatypes/datatype.h"

static bool enter_query(MpiCall call, MPI_Datatype type) {
    __mpi_enter_local(call);
    return __mpi_is_not_a_type(type);
}

static int give_address(MPI_Aint *result, int value) {
    if (!is_null(result)) *result = value;
    return rank_state.error;
}

int MPI_Type_size(MPI_Datatype type, int *size) {
    return enter_query(CALL_Type_size, type) ? rank_state.error : __mpi_give(size, type->size);
}

int MPI_Type_get_extent(MPI_Datatype type, MPI_Aint *lower, MPI_Aint *extent) {
    if (enter_query(CALL_Type_get_extent, type) || give_address(lower, lower_of(type)))
        return rank_state.error;
    return give_address(extent, type->extent);
}

int MPI_Type_get_true_extent(MPI_Datatype type, MPI_Aint *lower, MPI_Aint *extent) {
    if (enter_query(CALL_Type_get_true_extent, type) || give_address(lower, true_lower_of(type)))
        return rank_state.error;
    return give_address(extent, true_upper_of(type) - true_lower_of(type));
}

int MPI_Type_extent(MPI_Datatype type, MPI_Aint *extent) {
    return enter_query(CALL_Type_extent, type) ? rank_state.error : give_address(extent, type->extent);
}

int MPI_Type_lb(MPI_Datatype type, MPI_Aint *lower) {
    return enter_query(CALL_Type_lb, type) ? rank_state.error : give_address(lower, lower_of(type));
}

int MPI_Type_ub(MPI_Datatype type, MPI_Aint *upper) {
    return enter_query(CALL_Type_ub, type) ? rank_state.error
                                           : give_address(upper, lower_of(type) + type->extent);
}

int MPI_Get_address(const void *location, MPI_Aint *address) {
    *address = (MPI_Aint)location;
    return MPI_SUCCESS;
}

int MPI_Type_set_name(MPI_Datatype type, const char *name) {
    if (enter_query(CALL_Type_set_name, type) || is_null(name)) return rank_state.error;
    if (type->is_composite && composite_of(type)->references) free((char *)type->name);
    type->name = __mpi_copy_name(name);
    return MPI_SUCCESS;
}

int MPI_Type_get_name(MPI_Datatype type, char *name, int *length) {
    if (enter_query(CALL_Type_get_name, type)) return rank_state.error;
    return __mpi_give_text(name, length, type->name ? type->name : "");
}

int MPI_Get_count(const MPI_Status *status, MPI_Datatype type, int *count) {
    if (enter_query(CALL_Get_count, type) || is_null(status)) return rank_state.error;
    unsigned bytes = (unsigned)status->__bytes, size = (unsigned)type->size;
    return __mpi_give(count, !size ? 0 : bytes % size ? MPI_UNDEFINED : (int)(bytes / size));
}

// The basic elements in the first `bytes` of an array of this type. Adds bytes that are left over to `rest`.
static int count_elements(MPI_Datatype type, int bytes, int *rest) {
    if (!bytes) return 0;
    if (!type->is_composite || !type->size) {
        *rest += type->size ? bytes % type->size : 0;
        return type->size ? bytes / type->size : 0;
    }
    const Composite *composite = composite_of(type);
    int period = type->size / composite->repeats, whole = bytes / period, left = bytes % period, count = 0;
    for (int i = 0; i < composite->block_count; i++) {
        const Block *block = &composite->blocks[i];
        int size = block->length * block->type->size, part = least(left, size);
        count += count_elements(block->type, whole * size + part, rest);
        left -= part;
    }
    return count;
}

int MPI_Get_elements(const MPI_Status *status, MPI_Datatype type, int *count) {
    if (enter_query(CALL_Get_elements, type) || is_null(status)) return rank_state.error;
    int rest = 0, elements = count_elements(type, status->__bytes, &rest);
    return __mpi_give(count, rest ? MPI_UNDEFINED : elements);
}

// Gives the position before it is advanced, or -1 after an error.
static int advance(const void *buffer, int count, MPI_Datatype type, int size, int *position) {
    if (__mpi_is_bad_buffer(buffer, count, type) || is_null(position)) return -1;
    int start = *position, bytes = count * type->size;
    if ((start < 0 || bytes > size - start) && fail(OVERRUN, bytes, size - start)) return -1;
    *position += bytes;
    return start;
}

int MPI_Pack(const void *buffer, int count, MPI_Datatype type, void *packed, int size, int *position,
             MPI_Comm comm) {
    int start = __mpi_enter(CALL_Pack, comm) ? -1 : advance(buffer, count, type, size, position);
    if (start >= 0) __mpi_pack(buffer, type, 0, *position - start, (char *)packed + start);
    return rank_state.error;
}

int MPI_Unpack(const void *packed, int size, int *position, void *buffer, int count, MPI_Datatype type,
               MPI_Comm comm) {
    int start = __mpi_enter(CALL_Unpack, comm) ? -1 : advance(buffer, count, type, size, position);
    if (start >= 0) __mpi_unpack(buffer, type, 0, *position - start, (const char *)packed + start);
    return rank_state.error;
}

int MPI_Pack_size(int count, MPI_Datatype type, MPI_Comm comm, int *size) {
    if (__mpi_enter(CALL_Pack_size, comm) || is_negative(count) || __mpi_is_not_a_type(type))
        return rank_state.error;
    return __mpi_give(size, count * type->size);
}
