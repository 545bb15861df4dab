// main stops first, and processes end in faults that a supervisor takes. Nothing may be left waiting, and the
// supervisor, on main's unit, must keep its memory when it spawns there.
#include <nop.h>
#include <stdio.h>
#include <string.h>

enum { EXCEPTIONS = 1 };

static char word[8];

static void divide(void *data) {
    volatile int zero = data != NULL, quotient = 1 / zero; // NOLINT(clang-analyzer-core.DivideZero)
    (void)quotient;
}

static void supervise(void *data) {
    memcpy(word, data, sizeof "kept");
    nop_sleep(100000);
    nop_address places[] = {nop_self(0), nop_unit(NOP_FIRST_PROCESSOR + 1, 2)};
    for (int i = 0; i < 2; i++) {
        nop_spawn_with(places[i], divide, NULL, 0, 0, nop_self(EXCEPTIONS));
        printf("%d ", nop_receive_exception(EXCEPTIONS).cause);
    }
    puts(word);
}

int main(void) {
    nop_spawn(nop_self(0), supervise, "kept", sizeof "kept");
    nop_stop();
}
