// More messages than a rank has room for, and what messages cost.
#include <nop.h>

#include "cases.h"

static int data[2000];

static void send_to_first(int tag, int count) {
    data[count - 1] = rank;
    if (rank) MPI_Send(data, count, MPI_INT, 0, tag, WORLD);
}

static void reverse(void) {
    for (int count = 1; count <= 100; count *= 10) {
        send_to_first(count, count);
        if (count < 100) MPI_Barrier(WORLD);
        for (int from = size - 1; !rank && from; from--) {
            MPI_Recv(data, count, MPI_INT, from, count, WORLD, IGNORE);
            CHECK(data[count - 1] == from);
        }
    }
}

// The messages that are wanted first come last, when there is no room left.
static void any_source(void) {
    send_to_first(1, 1);
    send_to_first(2, 1);
    for (int tag = 2; !rank && tag; tag--) {
        int sum = 0, found;
        for (int i = 1; i < size; i++) {
            MPI_Status status;
            for (found = i % 2; !found;) MPI_Iprobe(MPI_ANY_SOURCE, tag, WORLD, &found, &status);
            MPI_Recv(data, 1, MPI_INT, i % 2 ? MPI_ANY_SOURCE : status.MPI_SOURCE, tag, WORLD, &status);
            CHECK(data[0] == status.MPI_SOURCE);
            sum += data[0];
        }
        CHECK(sum == size * (size - 1) / 2);
    }
}

// Rank 0 asks for each answer before its sender has told its own receiver of it.
static void late_answers(void) {
    send_to_first(1, 1);
    for (int other = 1; other < size; other++) {
        if (!rank) MPI_Send(data, 1, MPI_INT, other, 2, WORLD);
        if (!rank) MPI_Recv(data, 1, MPI_INT, other, 3, WORLD, IGNORE);
        if (!rank && other % 2) MPI_Send(data, 1, MPI_INT, other, 4, WORLD);
        if (rank != other) continue;
        MPI_Recv(data, 1, MPI_INT, 0, 2, WORLD, IGNORE);
        if (rank % 2) MPI_Sendrecv(data, 1, MPI_INT, 0, 3, data + 1, 1, MPI_INT, 0, 4, WORLD, IGNORE);
        if (rank % 2) continue;
        send_to_first(3, 1);
        nop_sleep(20000);
    }
    for (int other = 1; !rank && other < size; other++) MPI_Recv(data, 1, MPI_INT, other, 1, WORLD, IGNORE);
}

// Unsafe, but common.
static void send_first(void) {
    for (int other = 0; other < size; other++) MPI_Send(data, 64, MPI_INT, other, 0, WORLD);
    for (int i = 0; i < 256; i++) MPI_Send(&(char){(char)i}, 1, MPI_CHAR, (rank + 1) % size, 1, WORLD);
    for (int other = 0; other < size; other++) MPI_Recv(data, 64, MPI_INT, other, 0, WORLD, IGNORE);
    for (int i = 0; i < 256; i++) {
        char byte;
        MPI_Recv(&byte, 1, MPI_CHAR, MPI_ANY_SOURCE, 1, WORLD, IGNORE);
        CHECK(byte == (char)i);
    }
}

static void slow_consumer(void) {
    for (int i = 0; i < 1500; i++) {
        if (rank == 1) MPI_Send(&i, 1, MPI_INT, 0, i % 5, WORLD);
        if (rank) continue;
        nop_sleep(i < 20 ? 50000 : 2000);
        MPI_Recv(data, 1, MPI_INT, 1, MPI_ANY_TAG, WORLD, IGNORE);
        CHECK(data[0] == i);
    }
}

// On a line of three. The middle rank is busy, with messages for it on the links that the others need.
static void passing_by(void) {
    nop_word begun = nop_now();
    if (rank == 1) nop_sleep(1000000);
    for (int i = 0; i < 3; i++) {
        if (rank == 0) MPI_Send(data, 64, MPI_INT, 1, 0, WORLD);
        if (rank == 1) MPI_Recv(data, 64, MPI_INT, 0, 0, WORLD, IGNORE);
    }
    if (rank != 1) MPI_Sendrecv_replace(data, 1, MPI_INT, 2 - rank, 0, 2 - rank, 0, WORLD, IGNORE);
    CHECK(rank == 1 || nop_now() - begun < 50000);
}

// Prints the ticks of a round trip with one word, and with all.
static void ping_pong(void) {
    enum { TRIPS = 20 };
    for (int count = 1; count <= 2000; count *= 2000) {
        nop_word begun = nop_now();
        for (int i = 0; i < TRIPS; i++) {
            if (!rank) MPI_Send(data, count, MPI_INT, 1, 0, WORLD);
            MPI_Recv(data, count, MPI_INT, !rank, 0, WORLD, IGNORE);
            if (rank) MPI_Send(data, count, MPI_INT, 0, 0, WORLD);
        }
        if (!rank) printf("%u\n", (nop_now() - begun) / TRIPS);
    }
}

int main(int argc, char **argv) {
    start(&argc, &argv);
    CASE(reverse);
    CASE(any_source);
    CASE(late_answers);
    CASE(send_first);
    CASE(slow_consumer);
    CASE(passing_by);
    CASE(ping_pong);
    MPI_Finalize();
    if (!rank) puts("ok");
    return 0;
}
