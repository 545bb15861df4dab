// For programs whose ranks all draw the same random numbers, and which print the same under any MPI.
#ifndef RANDOM_H
#define RANDOM_H

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned seed, digest;
static int rank, size;

static inline unsigned mix(unsigned hash, unsigned value) {
    hash = (hash ^ value) * 0x9e3779b1U;
    return hash ^ hash >> 15;
}

static inline int draw(int limit) {
    seed = seed * 1664525U + 1013904223U;
    return (int)((seed >> 8) % (unsigned)limit);
}

static inline void note(int value) {
    digest = mix(digest, (unsigned)value);
}

// Arguments: the first seed, and the number of rounds. Prints a digest of all that each round has noted.
static inline int run_rounds(int argc, char **argv, void (*round)(void)) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (int first = atoi(argv[1]), number = first; number < first + atoi(argv[2]); number++) {
        seed = mix(1, (unsigned)number);
        digest = (unsigned)rank;
        round();
        unsigned sum;
        MPI_Allreduce(&digest, &sum, 1, MPI_UNSIGNED, MPI_SUM, MPI_COMM_WORLD);
        if (!rank) printf("%d %08x\n", number, sum);
    }
    MPI_Finalize();
    return 0;
}

#endif
