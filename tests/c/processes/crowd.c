// On a 3x3 mesh, four processes spawn at once on the same units, none of which has been booted.
#include <assert.h>
#include <nop.h>
#include <stdio.h>

enum { PARENTS = 4, PROCESSORS = 9, GO = 1, ANSWERS = 2 };

static void tell_processor(void *data) {
    nop_more(GO);
    nop_connect(ANSWERS, *(nop_address *)data);
    nop_send(ANSWERS, (nop_word)nop_processor_of(nop_self(0)));
    nop_end(ANSWERS);
}

static void go(nop_address process) {
    assert(process != NOP_NOWHERE);
    nop_connect(GO, nop_port(process, GO));
    nop_end(GO);
}

static void parent(void *data) {
    nop_more(GO);
    nop_address answers = nop_self(ANSWERS);
    for (int id = NOP_FIRST_PROCESSOR; id < NOP_FIRST_PROCESSOR + PROCESSORS; id++) {
        go(nop_spawn(nop_unit(id, 0), tell_processor, &answers, sizeof answers));
        assert(nop_receive(ANSWERS) == (nop_word)id && !nop_more(ANSWERS));
    }
    nop_connect(ANSWERS, *(nop_address *)data);
    nop_end(ANSWERS);
}

int main(void) {
    nop_address answers = nop_self(ANSWERS), parents[PARENTS];
    for (int i = 0; i < PARENTS; i++)
        parents[i] =
            nop_spawn(nop_unit(NOP_FIRST_PROCESSOR + 2 * i + 1, 1), parent, &answers, sizeof answers);
    for (int i = 0; i < PARENTS; i++) go(parents[i]);
    for (int i = 0; i < PARENTS; i++) nop_more(ANSWERS);
    puts("ok");
    return 0;
}
