// The additive generator r[i] = r[i - 31] + r[i - 3], seeded so as to give the same numbers as on GNU/Linux.
#include "rand.h"

#include <stdint.h>
#include <stdlib.h>

enum { LONG_LAG = 31, SHORT_LAG = 3 };

static uint32_t history[LONG_LAG];
static unsigned position, is_seeded;

static int step(void) {
    uint32_t sum = history[(position + SHORT_LAG) % LONG_LAG] += history[position];
    position = (position + 1) % LONG_LAG;
    return (int)(sum >> 1);
}

void __nop_srand(unsigned seed) {
    int32_t word = seed ? (int32_t)seed : 1;
    for (int i = 0; i < LONG_LAG; i++) {
        history[i] = (uint32_t)word;
        word = 16807 * (word % 127773) - 2836 * (word / 127773); // times 16807, modulo 2^31 - 1
        if (word < 0) word += INT32_MAX;
    }
    position = 0;
    is_seeded = 1;
    for (int i = 0; i < 10 * LONG_LAG; i++) step();
}

int __nop_rand(void) {
    if (!is_seeded) __nop_srand(1);
    return step();
}

int rand(void) {
    return __nop_rand();
}

void srand(unsigned seed) {
    __nop_srand(seed);
}
