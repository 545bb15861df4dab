// The formats of 16 bits, __fp16 and __bf16, which are only stored: clang computes with them as floats.
#include "libc/math/bits.h"

enum { SIGN = 0x8000, HALF_FRACTION = 10, BRAIN_FRACTION = 7 };

static int bias_of(int fraction) {
    return (1 << (14 - fraction)) - 1;
}

// Scales the magnitude so that the last place is 1, and lets rounding to a whole number do the work.
static uint32_t narrow(double x, int fraction) {
    uint32_t sign = is_negative(x) ? SIGN : 0, infinite = SIGN - (1U << fraction);
    if (is_nan(x)) return infinite | 1U << (fraction - 1);
    int bias = bias_of(fraction), power = exponent_field(x) - DOUBLE_BIAS;
    if (power > bias) return sign | infinite;
    if (power < 1 - bias) power = 1 - bias;
    double scale = double_of((uint64_t)(DOUBLE_BIAS + fraction - power) << DOUBLE_FRACTION);
    uint32_t significand = __nop_i32_trunc_f64_u(__nop_f64_nearest(bits_of(__builtin_fabs(x) * scale)));
    return sign | (((uint32_t)(power + bias - 1) << fraction) + significand);
}

float __extendhfsf2(uint32_t half) {
    enum { HIDDEN = 1 << HALF_FRACTION, SPECIAL = 31, BEYOND_RANGE = 1000 };
    uint32_t fraction = half % HIDDEN;
    int field = (int)(half / HIDDEN & SPECIAL);
    if (field == SPECIAL && fraction) return __builtin_nanf("");
    int exponent =
        field == SPECIAL ? BEYOND_RANGE : (field ? field : 1) - bias_of(HALF_FRACTION) - HALF_FRACTION;
    return float_of(__nop_f32_make(half & SIGN, exponent, field ? fraction | HIDDEN : fraction));
}

uint32_t __truncdfhf2(double x) {
    return narrow(x, HALF_FRACTION);
}

uint32_t __truncsfhf2(float x) {
    return narrow(x, HALF_FRACTION);
}

uint32_t __truncdfbf2(double x) {
    return narrow(x, BRAIN_FRACTION);
}

uint32_t __truncsfbf2(float x) {
    return narrow(x, BRAIN_FRACTION);
}

// The names that older versions of clang use.
float __gnu_h2f_ieee(uint32_t half) {
    return __extendhfsf2(half);
}

uint32_t __gnu_f2h_ieee(float x) {
    return __truncsfhf2(x);
}
