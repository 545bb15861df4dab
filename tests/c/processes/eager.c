// Children all over a mesh answer, and end, while their parent is still spawning.
#include <assert.h>
#include <nop.h>
#include <stdio.h>

enum { ANSWERS = 1, EXCEPTIONS = 2, WORDS = 6 };

static void answer(void *data) {
    nop_connect(ANSWERS, *(nop_address *)data);
    for (nop_word i = 0; i < WORDS; i++) nop_send(ANSWERS, nop_self(0) + i);
    nop_end(ANSWERS);
}

static nop_address take_answer(void) {
    static unsigned taken;
    nop_word words[WORDS + 1] = {0};
    if (taken++ % 2) {
        assert(nop_receive_message(ANSWERS, words, sizeof *words) == sizeof *words);
        return words[0];
    }
    assert(nop_receive_message(ANSWERS, words, sizeof words) == WORDS * sizeof *words);
    for (nop_word i = 0; i < WORDS; i++) assert(words[i] == words[0] + i);
    return words[0];
}

int main(void) {
    nop_address answers = nop_self(ANSWERS), spawned = 0, answered = 0, ended = 0;
    int count = NOP_UNITS * (nop_query().processors - 1);
    for (int i = 0; i < count; i++) {
        nop_address place = nop_unit(NOP_FIRST_PROCESSOR + 1 + i / NOP_UNITS, i % NOP_UNITS);
        spawned += nop_spawn_with(place, answer, &answers, sizeof answers, 0, nop_self(EXCEPTIONS));
    }
    for (int i = 0; i < 2 * count; i++) {
        if (nop_select(1 << ANSWERS | 1 << EXCEPTIONS, NOP_FOREVER) == ANSWERS)
            answered += take_answer();
        else
            ended += nop_receive_exception(EXCEPTIONS).process;
    }
    assert(answered == spawned && ended == spawned);
    printf("%d children\n", count);
    return 0;
}
