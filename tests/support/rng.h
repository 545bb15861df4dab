// Seeded random numbers that are the same on every host.
#ifndef TESTS_RNG_H
#define TESTS_RNG_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Dice {
    uint64_t state;
} Dice;

// SplitMix64.
static inline uint32_t dice_word(Dice *dice) {
    uint64_t mixed = dice->state += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return (uint32_t)(mixed >> 32);
}

static inline uint32_t dice_below(Dice *dice, uint32_t limit) {
    return (uint32_t)((uint64_t)dice_word(dice) * limit >> 32);
}

static inline bool dice_one_in(Dice *dice, uint32_t chances) {
    return dice_below(dice, chances) == 0;
}

#endif
