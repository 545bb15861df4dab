// The primes up to 100 from a pipeline that grows as it runs. Each stage prints the first number that reaches
// it, which is a prime, and passes on what that does not divide. It starts the next stage when it needs one.
#include <nop.h>
#include <stdio.h>
#include <stdlib.h>

enum { LIMIT = 100 };
enum { IN = 1, OUT = 2, DONE = 3 };

static void stage(void *data);

// Starts a stage on the first unit that has room, and connects OUT to it.
static void grow(nop_address done) {
    for (int unit = 0; unit < NOP_UNITS; unit++) {
        nop_address next = nop_spawn(nop_unit(NOP_THIS_PROCESSOR, unit), stage, &done, sizeof done);
        if (next == NOP_NOWHERE) continue;
        nop_connect(OUT, nop_port(next, IN));
        return;
    }
    puts("the processor is full");
    exit(EXIT_FAILURE);
}

static void stage(void *data) {
    nop_address done = *(nop_address *)data;
    nop_word prime = nop_receive(IN);
    printf("%u\n", prime);

    int is_last = 1;
    nop_connect(OUT, done); // the last stage's END tells main that all are through
    while (nop_more(IN)) {
        nop_word number = nop_receive(IN);
        if (number % prime == 0) continue;
        if (is_last) grow(done);
        is_last = 0;
        nop_send(OUT, number);
    }
    nop_end(OUT);
}

int main(void) {
    grow(nop_self(DONE));
    for (nop_word number = 2; number <= LIMIT; number++) nop_send(OUT, number);
    nop_end(OUT);
    nop_more(DONE);
    return 0;
}
