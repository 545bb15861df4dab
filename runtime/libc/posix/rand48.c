// POSIX's linear congruential generator of 48 bits.
#include <stdint.h>
#include <stdlib.h>

#include "libc/common.h"
#include "libc/math/bits.h"

#define MULTIPLIER 0x5deece66dULL
enum { INCREMENT = 0xb, WIDTH = 48, SEED_FILLER = 0x330e };

static uint64_t own_state;

static SHARED uint64_t after(uint64_t state) {
    return (state * MULTIPLIER + INCREMENT) & ((1ULL << WIDTH) - 1);
}

static uint64_t load(const unsigned short parts[3]) {
    return (uint64_t)parts[2] << 32 | (uint32_t)parts[1] << 16 | parts[0];
}

static uint64_t store(unsigned short parts[3], uint64_t state) {
    for (int i = 0; i < 3; i++) parts[i] = (unsigned short)(state >> 16 * i);
    return state;
}

static uint64_t next_own(void) {
    return own_state = after(own_state);
}

static uint64_t next_of(unsigned short parts[3]) {
    return store(parts, after(load(parts)));
}

static double as_fraction(uint64_t state) {
    return double_of(__nop_f64_make(0, -WIDTH, state));
}

double drand48(void) {
    return as_fraction(next_own());
}

double erand48(unsigned short state[3]) {
    return as_fraction(next_of(state));
}

long lrand48(void) {
    return (long)(next_own() >> (WIDTH - 31));
}

long nrand48(unsigned short state[3]) {
    return (long)(next_of(state) >> (WIDTH - 31));
}

long mrand48(void) {
    return (int32_t)(next_own() >> (WIDTH - 32));
}

long jrand48(unsigned short state[3]) {
    return (int32_t)(next_of(state) >> (WIDTH - 32));
}

void srand48(long seed) {
    own_state = (uint64_t)(uint32_t)seed << 16 | SEED_FILLER;
}

unsigned short *seed48(unsigned short seed[3]) {
    static unsigned short previous[3];
    uint64_t state = load(seed);
    store(previous, own_state);
    own_state = state;
    return previous;
}
