// long double, which is IEEE 754's binary128, as bits.
#ifndef LIBC_MATH_QUAD_H
#define LIBC_MATH_QUAD_H

#include "libc/builtins/huge.h"

typedef long double Quad;

enum { QUAD_FRACTION = 112, QUAD_BIAS = 16383 };

typedef union {
    Quad value;
    Huge bits;
} QuadBits;

static inline Huge bits_of_quad(Quad value) {
    return (QuadBits){.value = value}.bits;
}

static inline Quad quad_of(Huge bits) {
    return (QuadBits){.bits = bits}.value;
}

// From libc/builtins/quad.c. They are like those for double in soft/soft.h.
Huge __nop_f128_ceil(Huge a);
Huge __nop_f128_floor(Huge a);
Huge __nop_f128_trunc(Huge a);
Huge __nop_f128_nearest(Huge a);
Huge __nop_f128_sqrt(Huge a);
Huge __nop_f128_make(uint32_t negative, int exponent, Huge significand);

// Whether it is neither zero, infinite nor NaN.
int __nop_quad_is_ordinary(Quad x);

// For a true result that is finite and not zero: sets errno if the rounded one is not.
Quad __nop_quad_in_range(Quad result);

#endif
