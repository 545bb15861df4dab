// Exception messages, and that threads and memory come back.
#include <assert.h>
#include <nop.h>
#include <stdio.h>
#include <stdlib.h>

enum { EXCEPTIONS = 1, BIG = 24000 };

static int variable = 5;

static void divide(void *data) {
    assert(variable == 5); // the parent's change is its own
    volatile int quotient = 100 / *(int *)data;
    (void)quotient;
}

static void allocate(void *data) {
    void *volatile block = malloc(BIG);
    assert(block);
    free(block);
    divide(data);
}

static void wait_for_end(void *data) {
    (void)data;
    nop_more(0);
    nop_stop();
}

static void supervise(nop_address unit, void (*function)(void *), size_t memory) {
    for (int round = 0; round < 20; round++) {
        int divisor = round % 3;
        nop_address child =
            nop_spawn_with(unit, function, &divisor, sizeof divisor, memory, nop_self(EXCEPTIONS));
        assert(child != NOP_NOWHERE);
        nop_exception exception = nop_receive_exception(EXCEPTIONS);
        assert(exception.process == child && exception.cause == (divisor ? 0 : 6));
    }
}

static void fill(nop_address unit) {
    nop_address children[NOP_THREADS];
    int count = 0;
    while ((children[count] = nop_spawn_with(unit, wait_for_end, NULL, 0, 0, nop_self(EXCEPTIONS))) !=
           NOP_NOWHERE)
        count++;
    assert(count >= 4);
    while (count--) {
        nop_connect(0, children[count]);
        nop_end(0);
        assert(nop_receive_exception(EXCEPTIONS).cause == 0);
    }
}

int main(void) {
    variable = 6;
    for (int number = 0; number < 2; number++) {
        nop_address unit = nop_unit(NOP_THIS_PROCESSOR, number);
        supervise(unit, divide, 0);
        fill(unit);
        fill(unit);
        assert(nop_spawn_with(unit, divide, NULL, 0, 60000, NOP_NOWHERE) == NOP_NOWHERE);
    }
    supervise(nop_unit(NOP_THIS_PROCESSOR, 1), allocate, BIG);
    puts(nop_cause_text(6));
    return 0;
}
