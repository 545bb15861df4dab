// As on GNU/Linux, these share rand's generator.
#include <stdlib.h>

#include "libc/stdlib/rand.h"

long random(void) {
    return __nop_rand();
}

void srandom(unsigned seed) {
    __nop_srand(seed);
}

// glibc's: 11, 10 and 10 bits from three steps of the generator in the C standard.
int rand_r(unsigned *state) {
    unsigned result = 0;
    for (int step = 0; step < 3; step++) {
        *state = *state * 1103515245 + 12345;
        result = result << 10 ^ (*state >> 16) % (step ? 1024 : 2048);
    }
    return (int)result;
}
