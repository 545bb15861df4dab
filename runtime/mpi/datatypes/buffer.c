// Checking buffers, and moving their bytes.
#include <string.h>

#include "mpi/datatypes/datatype.h"

enum { MOST_BYTES = 1 << 30 };

bool __mpi_is_not_a_type(MPI_Datatype type) {
    return (!type || (type->magic != TYPE_MAGIC && type->magic != UNCOMMITTED_MAGIC)) && fail(BAD_TYPE, 0, 0);
}

bool __mpi_is_bad_buffer(const void *buffer, int count, MPI_Datatype type) {
    if (!type || type->magic != TYPE_MAGIC) return __mpi_is_not_a_type(type) || fail(UNCOMMITTED_TYPE, 0, 0);
    // Unsigned, so that a negative count is too large.
    if ((unsigned)count > (unsigned)MOST_BYTES / ((unsigned)type->size | 1)) return fail(BAD_COUNT, count, 0);
    if ((uintptr_t)buffer >= LOWEST_ADDRESS || !count || !type->size) return false;
    if (buffer == MPI_IN_PLACE) return fail(MISPLACED_IN_PLACE, 0, 0);
    return !true_lower_of(type) && fail(BAD_BUFFER, 0, 0); // else it is MPI_BOTTOM
}

void __mpi_pack(const void *buffer, MPI_Datatype type, int offset, int bytes, void *packed) {
    if (type->is_plain)
        memcpy(packed, (const char *)buffer + offset, (size_t)bytes);
    else
        __mpi_walk((char *)buffer, type, offset, bytes, packed, true);
}

void __mpi_unpack(void *buffer, MPI_Datatype type, int offset, int bytes, const void *packed) {
    if (type->is_plain)
        memcpy((char *)buffer + offset, packed, (size_t)bytes);
    else
        __mpi_walk(buffer, type, offset, bytes, (char *)packed, false);
}

void __mpi_copy(const void *from, int count, MPI_Datatype type, void *to, int to_count,
                MPI_Datatype to_type) {
    int bytes = count * type->size, capacity = to_count * to_type->size;
    if (bytes > capacity && fail(TRUNCATED, bytes, capacity)) bytes = capacity;
    if (from == to && type == to_type) return;
    if (type->is_plain) {
        __mpi_unpack(to, to_type, 0, bytes, from);
        return;
    }
    Word packed[32];
    for (int offset = 0, part; (part = least(bytes - offset, sizeof packed)) > 0; offset += part) {
        __mpi_pack(from, type, offset, part, packed);
        __mpi_unpack(to, to_type, offset, part, packed);
    }
}
