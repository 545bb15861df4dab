// float
#include "soft.h"

typedef uint32_t Bits;
enum { WIDTH = 32, FRACTION = 23 };
#define NAME(operation) __nop_f32_##operation
#define TRUNCATION(integer, signedness) __nop_##integer##_trunc_f32_##signedness

static inline int leading_zeros(Bits value) {
    return __builtin_clz(value);
}

#include "ieee.h"

// A remainder has 24 bits, so the machine's division gives up to 8 more of the quotient at a time.
static inline Bits divide_significands(Bits x, Bits y) {
    Bits quotient = (x << 3) / y;
    x = (x << 3) % y;
#pragma GCC unroll 3
    for (int step = 0; step < 3; step++) {
        quotient = quotient << 8 | (x << 8) / y;
        x = (x << 8) % y;
    }
    return quotient | (x != 0);
}

static inline Bits significand_root(Bits x) {
    if (__nop_compact()) return root_by_bits(x);
    uint64_t both = __nop_short_root((uint64_t)x << (ROOT_BITS - FRACTION));
    uint32_t root = (uint32_t)both, dropped = (ROOT_BITS - 2 * FRACTION - 4) / 2;
    return root >> dropped | (root << (32 - dropped) || both >> 32);
}

uint64_t __nop_f64_promote_f32(uint32_t a) {
    enum { WIDER_BIAS = 1023, WIDER_FRACTION = 52 };
    uint64_t sign = (uint64_t)(a & SIGN) << 32;
    if (is_nan(a)) return 0xfffULL << (WIDER_FRACTION - 1);
    if (field_of(a) == SPECIAL) return sign | 0x7ffULL << WIDER_FRACTION;
    if (is_zero(a)) return sign;
    // A subnormal number is shifted until its leading bit is the lowest of the field.
    int shift = field_of(a) ? 0 : missing_bits(a);
    return sign + ((uint64_t)((a & ~SIGN) << shift) << (WIDER_FRACTION - FRACTION)) +
           ((uint64_t)(WIDER_BIAS - BIAS - shift) << WIDER_FRACTION);
}
