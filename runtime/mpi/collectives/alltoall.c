// All to all. In step s a rank swaps with the one whose number adds up to s with its own.
#include <stdlib.h>

#include "mpi/collectives/collective.h"

// Blocks up to this size go along columns and then rows: far fewer messages, for a copy more.
enum { SMALL_BLOCK_BYTES = 128, MOST_COLUMN_BYTES = 2048, FEWEST_FOR_GRID = 16 };

static inline int partner_in(int step, int own, int count) {
    return step >= own ? step - own : step - own + count;
}

static void swap(const void *in, int in_count, MPI_Datatype in_type, void *out, int count, MPI_Datatype type,
                 int rank) {
    bool is_own = rank == rank_state.comm->rank;
    if (in == MPI_IN_PLACE) {
        if (!is_own)
            __mpi_replace(out, count, type, rank, rank_state.tag, rank, rank_state.tag, MPI_STATUS_IGNORE);
    } else if (!is_own) {
        exchange_with(in, in_count, in_type, rank, out, count, type, rank);
    } else if (!__mpi_is_bad_buffer(in, in_count, in_type) && !__mpi_is_bad_buffer(out, count, type)) {
        __mpi_copy(in, in_count, in_type, out, count, type);
    }
}

static inline const void *block_at(const void *in, int index, MPI_Datatype type) {
    return in == MPI_IN_PLACE ? in : element_at(in, index, type);
}

// As noprun lays out this many ranks. It is `size` if they make no grid.
static int row_length(int size) {
    int columns = 1;
    for (int divisor = 2; divisor * divisor <= size; divisor++)
        if (size % divisor == 0) columns = divisor;
    return size / columns;
}

// After the columns, block [r][c] of `out` is the one from row r of this column, for column c of this row.
static void swap_along_row(void *out, int count, MPI_Datatype type, int rows, int columns) {
    int rank = rank_state.comm->rank, own = rank % columns, bytes = count * type->size, total = rows * bytes;
    char *leaving = __mpi_allocate(2 * (size_t)total + 1), *coming = leaving + total;
    for (int step = 0; step < columns; step++) {
        int column = partner_in(step, own, columns), partner = rank - own + column;
        if (column == own) continue;
        for (int row = 0; row < rows; row++)
            __mpi_pack(element_at(out, (row * columns + column) * count, type), type, 0, bytes,
                       leaving + row * bytes);
        exchange_with(leaving, total, MPI_PACKED, partner, coming, total, MPI_PACKED, partner);
        for (int row = 0; row < rows; row++)
            __mpi_unpack(element_at(out, (row * columns + column) * count, type), type, 0, bytes,
                         coming + row * bytes);
    }
    free(leaving);
}

int MPI_Alltoall(const void *in, int in_count, MPI_Datatype in_type, void *out, int count, MPI_Datatype type,
                 MPI_Comm comm) {
    if (__mpi_enter_collective(CALL_Alltoall, comm) || __mpi_is_bad_buffer(out, count, type) ||
        (in != MPI_IN_PLACE && __mpi_is_bad_buffer(in, in_count, in_type)))
        return rank_state.error;
    int bytes = count * type->size, columns = row_length(comm->size);
    if (comm->size < FEWEST_FOR_GRID || columns == comm->size || bytes > SMALL_BLOCK_BYTES ||
        comm->size / columns * bytes > MOST_COLUMN_BYTES)
        columns = 1;
    int rows = comm->size / columns, own = comm->rank / columns;
    for (int step = 0; step < rows; step++) {
        int row = partner_in(step, own, rows);
        swap(block_at(in, row * columns * in_count, in_type), columns * in_count, in_type,
             element_at(out, row * columns * count, type), columns * count, type,
             comm->rank + (row - own) * columns);
    }
    if (columns > 1) swap_along_row(out, count, type, rows, columns);
    return rank_state.error;
}

int MPI_Alltoallv(const void *in, const int *in_counts, const int *in_offsets, MPI_Datatype in_type,
                  void *out, const int *counts, const int *offsets, MPI_Datatype type, MPI_Comm comm) {
    if (in == MPI_IN_PLACE) in_counts = counts, in_offsets = offsets, in_type = type;
    if (__mpi_enter_collective(CALL_Alltoallv, comm) || is_null(counts) || is_null(offsets) ||
        is_null(in_counts) || is_null(in_offsets) || __mpi_is_not_a_type(type) ||
        __mpi_is_not_a_type(in_type))
        return rank_state.error;
    for (int step = 0; step < comm->size; step++) {
        int rank = partner_in(step, comm->rank, comm->size);
        swap(block_at(in, in_offsets[rank], in_type), in_counts[rank], in_type,
             element_at(out, offsets[rank], type), counts[rank], type, rank);
    }
    return rank_state.error;
}

// The type of an empty block does not matter, and may be null.
int MPI_Alltoallw(const void *in, const int *in_counts, const int *in_offsets, const MPI_Datatype *in_types,
                  void *out, const int *counts, const int *offsets, const MPI_Datatype *types,
                  MPI_Comm comm) {
    if (in == MPI_IN_PLACE) in_counts = counts, in_offsets = offsets, in_types = types;
    if (__mpi_enter_collective(CALL_Alltoallw, comm) || is_null(counts) || is_null(offsets) ||
        is_null(types) || is_null(in_counts) || is_null(in_offsets) || is_null(in_types))
        return rank_state.error;
    for (int step = 0; step < comm->size; step++) {
        int rank = partner_in(step, comm->rank, comm->size);
        swap(block_at(in, in_offsets[rank], MPI_PACKED), in_counts[rank],
             in_counts[rank] ? in_types[rank] : MPI_PACKED, (char *)out + offsets[rank], counts[rank],
             counts[rank] ? types[rank] : MPI_PACKED, rank);
    }
    return rank_state.error;
}
