// Cartesian topologies. Ranks are never reordered: the last dimension runs along the mesh's rows.
#include "mpi/communicators/communicator.h"

static Grid *new_grid(int count) {
    Grid *grid = __mpi_allocate(grid_bytes(count));
    grid->count = 0;
    return grid;
}

// Gives 0 after an error.
static int count_places(int count, const int *sizes, const int *periods) {
    if ((count < 0 && fail(BAD_DIMENSION, count, 0)) || (count && (is_null(sizes) || is_null(periods))))
        return 0;
    int places = 1, ranks = rank_state.comm->size;
    for (int d = 0; d < count; d++) {
        if (sizes[d] <= 0 && fail(BAD_DIMENSION, sizes[d], 0)) return 0;
        if (sizes[d] > ranks / places && fail(GRID_TOO_LARGE, ranks, 0)) return 0;
        places *= sizes[d];
    }
    return places;
}

int MPI_Cart_create(MPI_Comm comm, int count, const int *sizes, const int *periods, int reorder,
                    MPI_Comm *result) {
    (void)reorder;
    if (__mpi_enter_collective(CALL_Cart_create, comm) || is_null(result)) return rank_state.error;
    int places = count_places(count, sizes, periods);
    if (!places) return rank_state.error;
    MPI_Group group = NULL;
    __mpi_add_members(&group, comm->group, 0, 1, places);
    *result = __mpi_new_comm(__mpi_finish_group(group), __mpi_agree_on_context());
    if (!*result) return MPI_SUCCESS;
    Grid *grid = (*result)->grid = new_grid(count);
    for (int d = 0; d < count; d++)
        grid->dimensions[grid->count++] = (struct Dimension){sizes[d], !!periods[d]};
    return MPI_SUCCESS;
}

int MPI_Cart_map(MPI_Comm comm, int count, const int *sizes, const int *periods, int *rank) {
    int places = __mpi_enter(CALL_Cart_map, comm) ? 0 : count_places(count, sizes, periods);
    return places ? __mpi_give(rank, comm->rank < places ? comm->rank : MPI_UNDEFINED) : rank_state.error;
}

static bool has_no_grid(MPI_Comm comm) {
    return !comm->grid && fail(NO_TOPOLOGY, 0, 0);
}

static bool enter_grid(MpiCall call, MPI_Comm comm) {
    return __mpi_enter(call, comm) || has_no_grid(comm);
}

// How far apart the ranks of neighbours in this dimension are.
static int stride_of(const Grid *grid, int dimension) {
    int stride = 1;
    for (int d = grid->count - 1; d > dimension; d--) stride *= grid->dimensions[d].size;
    return stride;
}

static int coordinate_of(const Grid *grid, int dimension, int rank) {
    return (int)((unsigned)rank / (unsigned)stride_of(grid, dimension) %
                 (unsigned)grid->dimensions[dimension].size);
}

// Gives -1 if it is off the grid.
static int wrap(const struct Dimension *dimension, int coordinate) {
    if ((unsigned)coordinate < (unsigned)dimension->size) return coordinate;
    return dimension->is_periodic ? (coordinate % dimension->size + dimension->size) % dimension->size : -1;
}

// The first rank of a line of the subgrid, along its dimension `last`. Lines count as the ranks do.
static int start_of_line(MPI_Comm comm, const int *remains, int last, int line) {
    const Grid *grid = comm->grid;
    int rank = 0;
    for (int d = grid->count - 1; d >= 0; d--) {
        int size = grid->dimensions[d].size;
        if (d == last) continue;
        rank += stride_of(grid, d) * (remains[d] ? line % size : coordinate_of(grid, d, comm->rank));
        if (remains[d]) line /= size;
    }
    return rank;
}

int MPI_Cart_sub(MPI_Comm comm, const int *remains, MPI_Comm *result) {
    if (__mpi_enter_collective(CALL_Cart_sub, comm) || has_no_grid(comm) || is_null(result) ||
        (comm->grid->count && is_null(remains)))
        return rank_state.error;
    Grid *grid = new_grid(comm->grid->count);
    int last = -1, lines = 1, length = 1;
    for (int d = 0; d < comm->grid->count; d++) {
        if (!remains[d]) continue;
        grid->dimensions[grid->count++] = comm->grid->dimensions[d];
        lines *= length;
        length = comm->grid->dimensions[d].size;
        last = d;
    }
    MPI_Group group = NULL;
    for (int line = 0; line < lines; line++)
        __mpi_add_members(&group, comm->group, start_of_line(comm, remains, last, line),
                          stride_of(comm->grid, last), length);
    *result = __mpi_new_comm(__mpi_finish_group(group), __mpi_agree_on_context());
    (*result)->grid = grid;
    return MPI_SUCCESS;
}

int MPI_Topo_test(MPI_Comm comm, int *kind) {
    if (__mpi_enter(CALL_Topo_test, comm)) return rank_state.error;
    return __mpi_give(kind, comm->grid ? MPI_CART : MPI_UNDEFINED);
}

int MPI_Cartdim_get(MPI_Comm comm, int *count) {
    return enter_grid(CALL_Cartdim_get, comm) ? rank_state.error : __mpi_give(count, comm->grid->count);
}

int MPI_Cart_get(MPI_Comm comm, int room, int *sizes, int *periods, int *coordinates) {
    if (enter_grid(CALL_Cart_get, comm)) return rank_state.error;
    for (int d = 0; d < least(room, comm->grid->count); d++) {
        sizes[d] = comm->grid->dimensions[d].size;
        periods[d] = comm->grid->dimensions[d].is_periodic;
        coordinates[d] = coordinate_of(comm->grid, d, comm->rank);
    }
    return MPI_SUCCESS;
}

int MPI_Cart_coords(MPI_Comm comm, int rank, int room, int *coordinates) {
    if (enter_grid(CALL_Cart_coords, comm) || is_bad_rank(rank, comm->size)) return rank_state.error;
    for (int d = 0; d < least(room, comm->grid->count); d++)
        coordinates[d] = coordinate_of(comm->grid, d, rank);
    return MPI_SUCCESS;
}

int MPI_Cart_rank(MPI_Comm comm, const int *coordinates, int *result) {
    if (enter_grid(CALL_Cart_rank, comm)) return rank_state.error;
    int rank = 0;
    for (int d = 0; d < comm->grid->count; d++) {
        const struct Dimension *dimension = &comm->grid->dimensions[d];
        int coordinate = wrap(dimension, coordinates[d]);
        if (coordinate < 0 && fail(BAD_COORDINATE, coordinates[d], dimension->size)) return rank_state.error;
        rank = rank * dimension->size + coordinate;
    }
    return __mpi_give(result, rank);
}

int MPI_Cart_shift(MPI_Comm comm, int dimension, int distance, int *source, int *destination) {
    if (enter_grid(CALL_Cart_shift, comm) || is_null(source) || is_null(destination) ||
        ((unsigned)dimension >= (unsigned)comm->grid->count && fail(BAD_DIMENSION, dimension, 0)))
        return rank_state.error;
    const struct Dimension *along = &comm->grid->dimensions[dimension];
    int rank = comm->rank, stride = stride_of(comm->grid, dimension);
    int own = coordinate_of(comm->grid, dimension, rank);
    int back = wrap(along, own - distance), on = wrap(along, own + distance);
    *source = back < 0 ? MPI_PROC_NULL : rank + (back - own) * stride;
    *destination = on < 0 ? MPI_PROC_NULL : rank + (on - own) * stride;
    return MPI_SUCCESS;
}
