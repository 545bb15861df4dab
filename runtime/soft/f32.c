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

uint64_t __nop_f64_promote_f32(uint32_t a) {
    if (field_of(a) != SPECIAL)
        return __nop_f64_make(a & SIGN, exponent_of(a) - BIAS - FRACTION, significand_of(a));
    uint64_t payload = is_nan(a) ? (a | QUIET) & (HIDDEN - 1) : 0;
    return (uint64_t)(a & SIGN) << 32 | 0x7ffULL << 52 | payload << (52 - FRACTION);
}
