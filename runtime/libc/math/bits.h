// Floating-point values as the bit patterns that the software arithmetic takes.
#ifndef LIBC_MATH_BITS_H
#define LIBC_MATH_BITS_H

#include "soft/soft.h"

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

#endif
