// Five philosophers share five forks, and each needs the two beside their plate. Forks are processes too.
// Everyone takes the lower-numbered fork first, so no circle of waiting can form.
// philosophers_deadlock.c is this program without that rule.
#include <nop.h>
#include <stdio.h>

#ifndef LOWER_FORK_FIRST
#define LOWER_FORK_FIRST 1
#endif

enum { SEATS = 5, MEALS = 3, A_WHILE = 500000 };
enum { HAND = 1, FIRST = 2, SECOND = 3, DONE = 4 };

typedef struct Seat {
    int number;
    nop_address first_fork, second_fork, host;
} Seat;

// A port serves one message at a time, so a fork is held from the first word of a message until its END.
static void fork(void *data) {
    (void)data;
    for (;;) {
        nop_connect(HAND, nop_receive(HAND));
        nop_send(HAND, 1);
        nop_end(HAND);
        nop_more(HAND);
    }
}

static void pick_up(int port) {
    nop_send(port, nop_self(port));
    nop_receive_message(port, NULL, 0);
}

static void philosopher(void *data) {
    const Seat *seat = data;
    nop_connect(FIRST, nop_port(seat->first_fork, HAND));
    nop_connect(SECOND, nop_port(seat->second_fork, HAND));
    for (int meal = 1; meal <= MEALS; meal++) {
        pick_up(FIRST);
        nop_sleep(A_WHILE);
        pick_up(SECOND);
        printf("philosopher %d eats meal %d\n", seat->number, meal);
        nop_end(FIRST);
        nop_end(SECOND);
    }
    nop_connect(DONE, seat->host);
    nop_end(DONE);
}

int main(void) {
    nop_address forks[SEATS];
    for (int i = 0; i < SEATS; i++) forks[i] = nop_spawn(nop_unit(NOP_THIS_PROCESSOR, 1), fork, NULL, 0);
    for (int i = 0; i < SEATS; i++) {
        int left = i, right = (i + 1) % SEATS, swap = LOWER_FORK_FIRST && right < left;
        Seat seat = {i, forks[swap ? right : left], forks[swap ? left : right], nop_self(DONE)};
        nop_spawn(nop_unit(NOP_THIS_PROCESSOR, 2), philosopher, &seat, sizeof seat);
    }
    for (int i = 0; i < SEATS; i++) nop_more(DONE);
    puts("all have eaten");
    return 0;
}
