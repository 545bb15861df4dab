// For programs that hold several cases, of which the first argument picks one.
#ifndef CASES_H
#define CASES_H

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORLD MPI_COMM_WORLD
#define IGNORE MPI_STATUS_IGNORE
#define CHECK(condition) ((condition) ? (void)0 : MPI_Abort(WORLD, __LINE__ % 100 + 100))
#define CASE(name) \
    if (!strcmp(argv[1], #name)) name()

static int rank, size;

static inline void start(int *argc, char ***argv) {
    MPI_Init(argc, argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);
}

#endif
