// Heat spreads from three hot spots over a square plate with cold edges. Each rank has a tile of the plate,
// and swaps its edges with its four neighbours in every step. The result does not depend on the ranks.
// Usage: heat [SIZE [STEPS [PICTURE.ppm]]]
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __NOP__
#include <nop.h>
#else
#define nop_phase(name) (void)(name)
#endif

// Temperatures are integers, since the NOP has no floating-point unit.
enum { HOT = 1 << 20, LARGEST = 4096 };

static MPI_Comm grid;
static int size, rank, tiles[2];
static int top, left, rows, columns; // of this rank's tile
static int *cells;                   // with a border of one for the neighbours' edges

static int *row_at(int row) {
    return cells + (row + 1) * (columns + 2) + 1;
}

// The first row or column of a tile.
static int start_of(int tile, int dimension) {
    return size * tile / tiles[dimension];
}

static int is_hot(int row, int column) {
    static const int spots[3][3] = {
        {30, 28, 16}, {42, 72, 11}, {74, 46, 13}}; // row, column, radius in percent
    for (int i = 0; i < 3; i++) {
        int down = 100 * row / size - spots[i][0], across = 100 * column / size - spots[i][1];
        if (down * down + across * across < spots[i][2] * spots[i][2]) return 1;
    }
    return 0;
}

static void give_up(const char *reason) {
    if (rank == 0) fprintf(stderr, "heat: %s\n", reason);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static void make_tile(void) {
    int ranks, place[2], wraps[2] = {0, 0};
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    MPI_Dims_create(ranks, 2, tiles);
    MPI_Cart_create(MPI_COMM_WORLD, 2, tiles, wraps, 0, &grid);
    MPI_Comm_rank(grid, &rank);
    if (size < tiles[0] || size > LARGEST)
        give_up("the size must be at most 4096, with a cell for every rank");
    MPI_Cart_coords(grid, rank, 2, place);
    top = start_of(place[0], 0), rows = start_of(place[0] + 1, 0) - top;
    left = start_of(place[1], 1), columns = start_of(place[1] + 1, 1) - left;
    cells = calloc(((size_t)rows + 3) * ((size_t)columns + 2), sizeof *cells); // and a spare row
    if (!cells) give_up("a tile does not fit; use more ranks or a smaller size");
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++)
            row_at(row)[column] = is_hot(top + row, left + column) * HOT;
}

static void shift(const int *edge, int *border, int count, MPI_Datatype type, int to, int from) {
    MPI_Sendrecv(edge, count, type, to, 0, border, count, type, from, 0, grid, MPI_STATUS_IGNORE);
}

// Each cell becomes the mean of itself, four times, and its neighbours.
static void relax(void) {
    int *above = memcpy(row_at(rows + 1), row_at(-1), (size_t)columns * sizeof *cells);
    for (int row = 0; row < rows; row++) {
        int *here = row_at(row), *below = row_at(row + 1), before = here[-1];
        for (int column = 0; column < columns; column++) {
            int old = here[column];
            here[column] = (4 * old + above[column] + below[column] + before + here[column + 1]) >> 3;
            before = above[column] = old;
        }
    }
}

static void solve(int steps) {
    int north, south, west, east;
    MPI_Datatype column;
    MPI_Cart_shift(grid, 0, 1, &north, &south);
    MPI_Cart_shift(grid, 1, 1, &west, &east);
    MPI_Type_vector(rows, 1, columns + 2, MPI_INT, &column);
    MPI_Type_commit(&column);
    nop_phase("solve");
    for (int step = 0; step < steps; step++) {
        shift(row_at(0), row_at(rows), columns, MPI_INT, north, south);
        shift(row_at(rows - 1), row_at(-1), columns, MPI_INT, south, north);
        shift(row_at(0), row_at(0) + columns, 1, column, west, east);
        shift(row_at(0) + columns - 1, row_at(0) - 1, 1, column, east, west);
        relax();
    }
    nop_phase("output");
    MPI_Type_free(&column);
}

static void print_checksum(int steps) {
    unsigned own = 0, sum;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++)
            own += (unsigned)row_at(row)[column] * (unsigned)((top + row) * size + left + column + 1);
    MPI_Reduce(&own, &sum, 1, MPI_UNSIGNED, MPI_SUM, 0, grid);
    if (rank == 0) printf("%d x %d cells after %d steps: checksum %08x\n", size, size, steps, sum);
}

// From black through red and yellow to white.
static void put_pixels(FILE *file, const int *temperatures, int count) {
    for (int i = 0; i < 3 * count; i++) {
        int level = temperatures[i / 3] * 3 * 255 / HOT - i % 3 * 255;
        putc(level < 0 ? 0 : level > 255 ? 255 : level, file);
    }
}

// Only rank 0 has files. It takes the plate a piece of a row at a time, and so needs no room for all of it.
static void write_picture(const char *name) {
    for (int row = 0; rank && row < rows; row++) MPI_Send(row_at(row), columns, MPI_INT, 0, 1, grid);
    if (rank) return;
    FILE *file = fopen(name, "wb");
    if (!file) give_up("cannot write the picture");
    fprintf(file, "P6\n%d %d\n255\n", size, size);
    for (int row = 0, band = 0; row < size; row++) {
        if (row == start_of(band + 1, 0)) band++;
        for (int tile = 0; tile < tiles[1]; tile++) {
            int owner = band * tiles[1] + tile, count = start_of(tile + 1, 1) - start_of(tile, 1);
            int *piece = row_at(owner ? rows + 1 : row);
            if (owner) MPI_Recv(piece, count, MPI_INT, owner, 1, grid, MPI_STATUS_IGNORE);
            put_pixels(file, piece, count);
        }
    }
    if (fclose(file)) give_up("cannot write the picture");
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    nop_phase("set up");
    size = argc > 1 ? atoi(argv[1]) : 64;
    int steps = argc > 2 ? atoi(argv[2]) : 50;
    make_tile();
    solve(steps);
    print_checksum(steps);
    if (argc > 3) write_picture(argv[3]);
    free(cells);
    MPI_Finalize();
    return 0;
}
