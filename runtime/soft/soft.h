// What the NOP lacks, as functions that nopcc calls in place of the WebAssembly instructions of the same
// names. Floating-point values come and go as bit patterns. None of this code may use memory: no static
// data, no arrays, no address of a local.
#ifndef SOFT_SOFT_H
#define SOFT_SOFT_H

#include <stdint.h>

#ifdef __NOP__
#include <nop/intrinsics.h>
#else
int __nop_compact(void); // the host's tests try both answers
#endif

// Results are rounded to nearest, ties to even, and a NaN among them is always the same, positive one.
// Conversions to integers saturate, and turn NaN into 0.
#define SOFT_DECLARE(f, Bits)                   \
    Bits __nop_##f##_add(Bits a, Bits b);       \
    Bits __nop_##f##_sub(Bits a, Bits b);       \
    Bits __nop_##f##_mul(Bits a, Bits b);       \
    Bits __nop_##f##_div(Bits a, Bits b);       \
    Bits __nop_##f##_min(Bits a, Bits b);       \
    Bits __nop_##f##_max(Bits a, Bits b);       \
    Bits __nop_##f##_sqrt(Bits a);              \
    Bits __nop_##f##_ceil(Bits a);              \
    Bits __nop_##f##_floor(Bits a);             \
    Bits __nop_##f##_trunc(Bits a);             \
    Bits __nop_##f##_nearest(Bits a);           \
    uint32_t __nop_##f##_eq(Bits a, Bits b);    \
    uint32_t __nop_##f##_ne(Bits a, Bits b);    \
    uint32_t __nop_##f##_lt(Bits a, Bits b);    \
    uint32_t __nop_##f##_gt(Bits a, Bits b);    \
    uint32_t __nop_##f##_le(Bits a, Bits b);    \
    uint32_t __nop_##f##_ge(Bits a, Bits b);    \
    Bits __nop_##f##_convert_i32_s(uint32_t n); \
    Bits __nop_##f##_convert_i32_u(uint32_t n); \
    Bits __nop_##f##_convert_i64_s(uint64_t n); \
    Bits __nop_##f##_convert_i64_u(uint64_t n); \
    uint32_t __nop_i32_trunc_##f##_s(Bits a);   \
    uint32_t __nop_i32_trunc_##f##_u(Bits a);   \
    uint64_t __nop_i64_trunc_##f##_s(Bits a);   \
    uint64_t __nop_i64_trunc_##f##_u(Bits a);

SOFT_DECLARE(f32, uint32_t)
SOFT_DECLARE(f64, uint64_t)

uint32_t __nop_f32_demote_f64(uint64_t a);
uint64_t __nop_f64_promote_f32(uint32_t a);

// The value nearest to significand * 2^exponent. A caller that has dropped bits sets the lowest one, and
// keeps at least two more than the format has.
uint32_t __nop_f32_make(uint32_t negative, int exponent, uint32_t significand);
uint64_t __nop_f64_make(uint32_t negative, int exponent, uint64_t significand);

// The divisor has its top bit set, and the quotient fits in a word.
uint32_t __nop_divide_to_word(uint64_t dividend, uint32_t divisor);

// For a number from 2^ROOT_BITS up to four times that: the whole part of its root, and in the upper word what
// the square of that leaves.
enum { ROOT_BITS = 56 };
uint64_t __nop_short_root(uint64_t number);

// A zero divisor faults as a 32-bit division does.
uint64_t __nop_i64_div_u(uint64_t a, uint64_t b);
uint64_t __nop_i64_div_s(uint64_t a, uint64_t b);
uint64_t __nop_i64_rem_u(uint64_t a, uint64_t b);
uint64_t __nop_i64_rem_s(uint64_t a, uint64_t b);

#endif
