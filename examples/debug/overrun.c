// Sums the numbers from 1 to 30 in parallel, and gets it wrong on 4 ranks. docs/debugger.md finds out why.
#include <mpi.h>
#include <stdio.h>

enum { COUNT = 30, ROOM = 8 };

static struct {
    int cells[ROOM];
    int weight;
} part = {.weight = 1};

static void fill(int *cells, int first, int count) {
    for (int i = 0; i < count; i++) cells[i] = first + i;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank, size, sum = 0, total;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int share = COUNT / size, count = rank == size - 1 ? COUNT - rank * share : share;
    fill(part.cells, 1 + rank * share, count);
    for (int i = 0; i < count; i++) sum += part.cells[i];
    sum *= part.weight;
    MPI_Reduce(&sum, &total, 1, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) printf("total %d\n", total);
    MPI_Finalize();
    return 0;
}
