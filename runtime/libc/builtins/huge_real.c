// Between 128-bit integers and floating point.
#include "huge.h"
#include "libc/math/bits.h"

static Huge magnitude_of(__int128 n) {
    return n < 0 ? -(Huge)n : (Huge)n;
}

static double to_double(uint32_t negative, Huge magnitude) {
    int exponent = 0;
    uint64_t significand = __nop_huge_narrow(magnitude, &exponent);
    return double_of(__nop_f64_make(negative, exponent, significand));
}

static float to_float(uint32_t negative, Huge magnitude) {
    int exponent = 0;
    uint64_t significand = __nop_huge_narrow(magnitude, &exponent);
    return nearest_float(negative, exponent, significand);
}

double __floattidf(__int128 n) {
    return to_double(n < 0, magnitude_of(n));
}

double __floatuntidf(Huge n) {
    return to_double(0, n);
}

float __floattisf(__int128 n) {
    return to_float(n < 0, magnitude_of(n));
}

float __floatuntisf(Huge n) {
    return to_float(0, n);
}

// The whole part of the magnitude, or `limit` if that is less.
static Huge whole_part(double x, Huge limit) {
    int power = exponent_field(x) - DOUBLE_BIAS;
    if (power < 0 || is_nan(x)) return 0;
    if (power > 127) return limit;
    Huge whole = (Huge)(bits_of(x) << (63 - DOUBLE_FRACTION) | 1ULL << 63) << 64 >> (127 - power);
    return whole < limit ? whole : limit;
}

Huge __fixunsdfti(double x) {
    return is_negative(x) ? 0 : whole_part(x, ~(Huge)0);
}

Huge __fixdfti(double x) {
    Huge whole = whole_part(x, (~(Huge)0 >> 1) + is_negative(x));
    return is_negative(x) ? -whole : whole;
}

Huge __fixunssfti(float x) {
    return __fixunsdfti(x);
}

Huge __fixsfti(float x) {
    return __fixdfti(x);
}
