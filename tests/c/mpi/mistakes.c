// Programs that hang or fail. The tests find a line by the comment at its end.
#include <nop.h>

#include "cases.h"

static int data[100];

static void cycle(void) {
    MPI_Recv(data, 1, MPI_INT, (rank + size - 1) % size, 7, WORLD, IGNORE); // cycle
}

static void wrong_tag(void) {
    if (rank == 0) MPI_Send(data, 2, MPI_INT, 1, 8, WORLD);
    if (rank == 1) MPI_Recv(data, 2, MPI_INT, 0, 7, WORLD, IGNORE); // wrong tag
}

static void wrong_communicator(void) {
    MPI_Comm reversed;
    MPI_Request request;
    MPI_Comm_split(WORLD, 0, -rank, &reversed);
    if (rank == 0) MPI_Send(data, 1, MPI_INT, 1, 7, WORLD);
    if (rank != 1) return;
    MPI_Irecv(data, 1, MPI_INT, size - 1, 7, reversed, &request);
    MPI_Wait(&request, IGNORE); // wrong communicator
}

static void mismatch(void) {
    if (rank == 2)
        MPI_Bcast(data, 1, MPI_INT, 0, WORLD);
    else
        MPI_Barrier(WORLD);
}

static void left_behind(void) {
    if (rank == 0) MPI_Bcast(data, 1, MPI_INT, 0, WORLD);
    MPI_Barrier(WORLD);
}

static void leaves_early(void) {
    if (rank == 3) exit(5);
    MPI_Barrier(WORLD); // leaves early
}

static void faults(void) {
    if (rank == 1) abort();
    MPI_Recv(data, 1, MPI_INT, 1, 0, WORLD, IGNORE);
}

static void faults_alone(void) {
    if (rank == 5) abort();
}

static void spins(void) {
    while (rank == 1) nop_now();
    MPI_Recv(data, 1, MPI_INT, 1, 4, WORLD, IGNORE);
}

// Sets words of the library's state at random, and then blocks as it does.
static void scribbles(void) {
    int index = (int)(__nop_getport(22) - __nop_word_address(data, __nop_image_words())) + __nop_index(data);
    MPI_Irecv(data, 1, MPI_INT, 0, 0, WORLD, &(MPI_Request){0});
    nop_sleep(2000);
    srand((unsigned)rank);
    for (int i = 0; i < 8; i++)
        __nop_st((unsigned)(rand() % 3 ? rand() % 4000 & ~3 : rand() * 2), index + 2 + rand() % 22);
    nop_receive(23);
}

static void statuses(void) {
    MPI_Finalize();
    nop_sleep((size - rank) * 10000);
    exit(rank == 3 ? 9 : rank > 3 ? 4 : 0);
}

static void bad_rank(void) {
    if (rank) MPI_Send(data, 1, MPI_INT, size, 0, WORLD); // bad rank
}

static void truncation(void) {
    if (rank == 0) MPI_Send(data, 100, MPI_INT, 1, 0, WORLD);
    if (rank == 1) MPI_Recv(data, 10, MPI_INT, 0, 0, WORLD, IGNORE); // truncation
}

static void no_memory(void) {
    while (rank == 2) MPI_Irecv(data, 1, MPI_INT, 0, 0, WORLD, &(MPI_Request){0}); // no memory
}

static void aborts(void) {
    if (rank == 0) fprintf(stderr, "usage: %s\n", "as the manual says");
    MPI_Abort(WORLD, 3); // aborts
}

static void too_late(void) {
    MPI_Finalize();
    MPI_Barrier(WORLD); // too late
}

int main(int argc, char **argv) {
    start(&argc, &argv);
    CASE(cycle);
    CASE(wrong_tag);
    CASE(wrong_communicator);
    CASE(mismatch);
    CASE(left_behind);
    CASE(leaves_early);
    CASE(faults);
    CASE(faults_alone);
    CASE(spins);
    CASE(scribbles);
    CASE(statuses);
    CASE(bad_rank);
    CASE(truncation);
    CASE(no_memory);
    CASE(aborts);
    CASE(too_late);
    MPI_Finalize();
    return 0;
}
