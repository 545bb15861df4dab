// Seeded random operands that favour the awkward cases.
#ifndef OPERANDS_H
#define OPERANDS_H

#include <stdint.h>
#include <string.h>

static inline uint32_t random_word(void) {
    static uint32_t state = 2463534242U;
    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

static inline uint64_t random_integer(void) {
    uint64_t bits = random_word();
    bits = bits << 32 | random_word();
    uint32_t shape = random_word();
    return shape & 64 ? bits : shape & 128 ? bits >> shape % 64 : bits << shape % 64;
}

// Any finite double, half of the time of a moderate size.
static inline double random_double(void) {
    uint64_t field = random_word() & 1 ? 1003 + random_word() % 60 : random_word() % 2047;
    uint64_t bits = (random_integer() & ~(0x7ffULL << 52)) | field << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
