// Seeded random numbers that are the same on every host.
#ifndef TESTS_RNG_H
#define TESTS_RNG_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Rng {
    uint64_t state;
} Rng;

// SplitMix64.
static inline uint32_t rng_word(Rng *rng) {
    uint64_t mixed = rng->state += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return (uint32_t)(mixed >> 32);
}

static inline uint32_t rng_below(Rng *rng, uint32_t limit) {
    return (uint32_t)((uint64_t)rng_word(rng) * limit >> 32);
}

static inline bool rng_one_in(Rng *rng, uint32_t chances) {
    return rng_below(rng, chances) == 0;
}

#endif
