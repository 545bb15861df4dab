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

uint32_t __nop_f32_demote_f64(uint64_t a) {
    uint32_t sign = (uint32_t)(a >> 63) << 31;
    if (field_of(a) != SPECIAL)
        return __nop_f32_make(sign, exponent_of(a) - BIAS - FRACTION, significand_of(a));
    uint64_t payload = is_nan(a) ? (a | QUIET) & (HIDDEN - 1) : 0;
    return sign | 0xffU << 23 | (uint32_t)(payload >> (FRACTION - 23));
}
