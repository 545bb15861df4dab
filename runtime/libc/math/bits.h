// Floating-point values as the bit patterns that the software arithmetic takes. Testing these is several
// times quicker than comparing values.
#ifndef LIBC_MATH_BITS_H
#define LIBC_MATH_BITS_H

#include "soft/soft.h"

enum { DOUBLE_FRACTION = 52, DOUBLE_BIAS = 1023, DOUBLE_SPECIAL = 0x7ff };
#define DOUBLE_HIDDEN (1ULL << DOUBLE_FRACTION)

typedef union {
    double value;
    uint64_t bits;
} DoubleBits;

typedef union {
    float value;
    uint32_t bits;
} FloatBits;

static inline uint64_t bits_of(double value) {
    return (DoubleBits){.value = value}.bits;
}

static inline double double_of(uint64_t bits) {
    return (DoubleBits){.bits = bits}.value;
}

static inline uint32_t bits_of_float(float value) {
    return (FloatBits){.value = value}.bits;
}

static inline float float_of(uint32_t bits) {
    return (FloatBits){.bits = bits}.value;
}

static inline uint32_t high_word(uint64_t bits) {
    return (uint32_t)(bits >> 32);
}

static inline uint64_t join_words(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

static inline int exponent_field(double x) {
    return (int)(high_word(bits_of(x)) << 1 >> (DOUBLE_FRACTION + 1 - 32));
}

// Magnitudes have the order of these, with NaNs above infinity.
static inline uint64_t magnitude_bits(double x) {
    return bits_of(x) << 1;
}

// By the sign bit, so also for -0 and for some NaNs.
static inline uint32_t is_negative(double x) {
    return high_word(bits_of(x)) >> 31;
}

static inline int is_zero(double x) {
    return !magnitude_bits(x);
}

static inline int is_finite(double x) {
    return exponent_field(x) != DOUBLE_SPECIAL;
}

static inline int is_nan(double x) {
    return magnitude_bits(x) > magnitude_bits(__builtin_inf());
}

// Of the magnitude, and true for NaN.
static inline uint32_t is_above_one(double x) {
    return magnitude_bits(x) > magnitude_bits(1);
}

// Keeps in the lowest bit whether anything else is dropped.
static inline float nearest_float(uint32_t negative, int exponent, uint64_t significand) {
    for (; significand >> 32; exponent++) significand = significand >> 1 | (significand & 1);
    return float_of(__nop_f32_make(negative, exponent, (uint32_t)significand));
}

#endif
