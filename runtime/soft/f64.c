// double
#include "soft.h"

typedef uint64_t Bits;
enum { WIDTH = 64, FRACTION = 52 };
#define NAME(operation) __nop_f64_##operation
#define TRUNCATION(integer, signedness) __nop_##integer##_trunc_f64_##signedness

static inline int leading_zeros(Bits value) {
    return __builtin_clzll(value);
}

#include "ieee.h"

// Long division with two digits of 28 bits. Each is estimated from the divisor's upper 32 bits, rounded up,
// and is too small by 1 at most.
static inline Bits divide_significands(Bits x, Bits y) {
    enum { DIGIT = 28, DROPPED = FRACTION + 1 - 32 };
    if (__nop_compact()) return divide_by_bits(x, y);
    uint32_t divisor = (uint32_t)(y >> DROPPED) + 1;
    Bits quotient = 0;
#pragma GCC unroll 1
    for (int step = 0; step < 2; step++) {
        Bits scaled = x << (DIGIT - DROPPED);
        uint32_t digit = divisor ? __nop_divide_to_word(scaled, divisor) : (uint32_t)(scaled >> 32);
        x = (x << DIGIT) - digit * y; // only the lowest 64 bits of either matter
        quotient = (quotient << DIGIT) + digit;
    }
    for (; x >= y; x -= y) quotient++;
    return quotient | (x != 0);
}

// The root of the upper half, and then the lower half by one division (Zimmermann's method).
static inline Bits significand_root(Bits x) {
    enum { LOWER_BITS = (2 * FRACTION + 4 - ROOT_BITS) / 2 };
    if (__nop_compact()) return root_by_bits(x);
    uint64_t both = __nop_short_root(x << (ROOT_BITS - FRACTION));
    uint32_t upper = (uint32_t)both, rest = (uint32_t)(both >> 32);
    uint32_t lower = __nop_divide_to_word((uint64_t)rest << (LOWER_BITS + 2), upper << 3);
    Bits left = (Bits)((rest << LOWER_BITS) - lower * 2 * upper) << LOWER_BITS, square = (Bits)lower * lower;
    return (((Bits)upper << LOWER_BITS) + lower - (left < square)) | (left != square);
}

uint32_t __nop_f32_demote_f64(uint64_t a) {
    if (is_nan(a)) return 0x1ffU << 22;
    // All that has a field of 0 is too small, whatever its leading bit, and an infinity is too large.
    uint32_t significand = top_word(a << (GUARD + 1) | SIGN) | ((uint32_t)a << (GUARD + 1) != 0);
    return __nop_f32_make(is_negative(a), field_of(a) - BIAS - 31, significand);
}
