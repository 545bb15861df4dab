// After longjmp, volatile variables have their last values, and those that did not change still have theirs.
#include <setjmp.h>

#include "check.h"

static jmp_buf outer, inner;

static APART int descend(int depth, jmp_buf to) {
    volatile int frame[3] = {depth};
    if (!depth) longjmp(to, 7);
    return descend(depth - 1, to) + frame[0];
}

// `kept` is dead on the way to the longjmp, where other values want its slot.
static APART void unchanged(int parameter) {
    int kept = opaque(11) * parameter;
    volatile int changed = 1;
    if (setjmp(outer)) {
        note(kept + 1000 * changed + 100000 * parameter);
        return;
    }
    for (int i = opaque(0), j = opaque(5), k = opaque(9); i < 3; i++, j += k, k += i) {
        changed += j;
        if (i == 2) descend(k, outer);
    }
}

static APART void nested(void) {
    volatile int rounds = 0;
    switch (setjmp(outer)) {
    case 0: break;
    case 1: note(rounds); break;
    default: note(-rounds); return;
    }
    if (setjmp(inner) == 7) longjmp(outer, ++rounds < 3 ? 0 : 2);
    descend(4, inner);
}

static APART void with_array(int count) {
    volatile int array[count];
    array[count - 1] = count;
    descend(2, outer);
}

// The stack of variable-length arrays is given back too, or this would run out.
static APART void arrays(void) {
    for (volatile int round = 0; round < 200; round++)
        if (!setjmp(outer)) with_array(opaque(100));
    note(1);
}

int main(void) {
    unchanged(opaque(3));
    report("unchanged");
    nested();
    report("nested");
    arrays();
    report("arrays");
}
