// A first process: it runs on another unit, and answers each number with its square.
#include <nop.h>
#include <stdio.h>

enum { QUESTIONS = 1, ANSWERS = 2 };

static void square(void *data) {
    nop_connect(ANSWERS, *(nop_address *)data);
    while (nop_more(QUESTIONS)) {
        nop_word number = nop_receive(QUESTIONS);
        nop_send(ANSWERS, number * number);
    }
    nop_end(ANSWERS);
}

int main(void) {
    nop_address answers = nop_self(ANSWERS);
    nop_address child = nop_spawn(nop_unit(NOP_THIS_PROCESSOR, 1), square, &answers, sizeof answers);
    nop_connect(QUESTIONS, nop_port(child, QUESTIONS));
    for (nop_word number = 1; number <= 4; number++) {
        nop_send(QUESTIONS, number);
        printf("%u squared is %u\n", number, nop_receive(ANSWERS));
    }
    nop_end(QUESTIONS);
    return 0;
}
