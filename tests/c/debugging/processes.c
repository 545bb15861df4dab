// Processes on this unit and on another, which wait for events.
#include <nop.h>

enum { QUESTIONS = 1, ANSWERS = 2, PATIENCE = 300 };

static inline nop_word doubled(nop_word number) {
    nop_sleep(PATIENCE);
    return 2 * number;
}

static void serve(void *data) {
    nop_connect(ANSWERS, *(nop_address *)data);
    nop_select(1U << QUESTIONS, -1);
    nop_send(ANSWERS, doubled(nop_receive(QUESTIONS)));
    nop_end(ANSWERS);
    nop_more(QUESTIONS);
}

static nop_word ask(int unit, nop_word number) {
    nop_address answers = nop_self(ANSWERS);
    nop_address child = nop_spawn(nop_unit(NOP_THIS_PROCESSOR, unit), serve, &answers, sizeof answers);
    nop_connect(QUESTIONS, nop_port(child, QUESTIONS));
    nop_send(QUESTIONS, number);
    nop_end(QUESTIONS);
    nop_word answer = nop_receive(ANSWERS);
    nop_more(ANSWERS);
    return answer;
}

int main(void) {
    return ask(0, 3) + ask(1, 4) + ask(1, 5) != 24;
}
