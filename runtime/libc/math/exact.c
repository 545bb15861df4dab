// The functions whose results are exact or correctly rounded.
#include <errno.h>
#include <limits.h>
#include <math.h>

#include "extended.h"
#include "libc/common.h"

#define SOFT(name, operation)                                     \
    double name(double x) {                                       \
        return double_of(__nop_f64_##operation(bits_of(x)));      \
    }                                                             \
    float name##f(float x) {                                      \
        return float_of(__nop_f32_##operation(bits_of_float(x))); \
    }

SOFT(ceil, ceil)
SOFT(floor, floor)
SOFT(trunc, trunc)
SOFT(rint, nearest)
SOFT(nearbyint, nearest)

double sqrt(double x) {
    if (is_negative(x) && !is_zero(x) && !is_nan(x)) errno = EDOM;
    return double_of(__nop_f64_sqrt(bits_of(x)));
}

float sqrtf(float x) {
    uint32_t bits = bits_of_float(x);
    if (bits > bits_of_float(-0.F) && bits <= bits_of_float(-INFINITY)) errno = EDOM;
    return float_of(__nop_f32_sqrt(bits));
}

double fabs(double x) {
    return __builtin_fabs(x);
}

float fabsf(float x) {
    return __builtin_fabsf(x);
}

double copysign(double x, double sign) {
    return __builtin_copysign(x, sign);
}

float copysignf(float x, float sign) {
    return __builtin_copysignf(x, sign);
}

double nan(const char *payload) {
    (void)payload;
    return NAN;
}

double fmin(double x, double y) {
    return x < y || is_nan(y) ? x : y;
}

double fmax(double x, double y) {
    return x > y || is_nan(y) ? x : y;
}

double fdim(double x, double y) {
    if (x <= y) return 0;
    double difference = x - y;
    if (is_finite(x) && is_finite(y) && !is_finite(difference)) errno = ERANGE;
    return difference;
}

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

// Adds a half to the bits of the magnitude, where a carry goes on into the exponent.
double round(double x) {
    int power = exponent_field(x) - DOUBLE_BIAS;
    if (power < 0) return copysign(power == -1 ? 1 : 0, x);
    return power >= DOUBLE_FRACTION ? x : trunc(double_of(bits_of(x) + (DOUBLE_HIDDEN >> 1 >> power)));
}

#define TO_WHOLE(Type, name, rounding) \
    Type name(double x) {              \
        return (Type)rounding(x);      \
    }

TO_WHOLE(long, lrint, rint)
TO_WHOLE(long long, llrint, rint)
TO_WHOLE(long, lround, round)
TO_WHOLE(long long, llround, round)

double nextafter(double x, double target) {
    if (is_nan(x) || is_nan(target)) return NAN;
    if (x == target) return target;
    if (is_zero(x)) return copysign(double_of(1), target);
    x = double_of((x < target) == is_negative(x) ? bits_of(x) - 1 : bits_of(x) + 1);
    if (!is_finite(x) || !exponent_field(x)) errno = ERANGE;
    return x;
}

float nextafterf(float x, float target) {
    if (isnan(x) || isnan(target)) return NAN;
    if (x == target) return target;
    if (x == 0) return copysignf(float_of(1), target);
    x = float_of((x < target) == (x < 0) ? bits_of_float(x) - 1 : bits_of_float(x) + 1);
    if (!isnormal(x)) errno = ERANGE;
    return x;
}

double frexp(double x, int *exponent) {
    *exponent = 0;
    if (is_zero(x) || !is_finite(x)) return x;
    Extended parts;
    ext_load(&parts, x);
    *exponent = parts.exponent + 64;
    parts.exponent = -64;
    return ext_round(&parts);
}

double scalbln(double x, long exponent) {
    enum { FAR = 4000 };
    if (!is_finite(x)) return x;
    Extended parts;
    ext_load(&parts, x);
    parts.exponent += exponent > FAR ? FAR : exponent < -FAR ? -FAR : exponent;
    return ext_round(&parts);
}

double scalbn(double x, int exponent) {
    return scalbln(x, exponent);
}

double ldexp(double x, int exponent) {
    return scalbln(x, exponent);
}

int ilogb(double x) {
    if (is_zero(x) || !is_finite(x)) {
        errno = EDOM;
        return is_zero(x) ? FP_ILOGB0 : is_nan(x) ? FP_ILOGBNAN : INT_MAX;
    }
    Extended parts;
    ext_load(&parts, x);
    return parts.exponent + 63;
}

double logb(double x) {
    return is_zero(x) ? -INFINITY : is_finite(x) ? ilogb(x) : fabs(x);
}

// Long division of the magnitudes. Gives the remainder, with the sign of x, and the quotient's lowest bits.
static SHARED double divide(double x, double y, unsigned *quotient) {
    *quotient = 0;
    if (is_nan(x) || is_nan(y)) return NAN;
    if (is_zero(y) || !is_finite(x)) return __nop_domain_error();
    if (magnitude_bits(x) < magnitude_bits(y)) return x;
    Extended rest, divisor;
    ext_load(&rest, x);
    ext_load(&divisor, y);
    uint64_t bits = rest.significand >> 1, step = divisor.significand >> 1;
    for (unsigned count = 0;; bits <<= 1, count <<= 1) {
        if (bits >= step) bits -= step, count++;
        *quotient = count;
        if (rest.exponent-- == divisor.exponent)
            return double_of(__nop_f64_make(rest.negative, divisor.exponent + 1, bits));
    }
}

double fmod(double x, double y) {
    unsigned quotient;
    return divide(x, y, &quotient);
}

double remquo(double x, double y, int *result) {
    unsigned quotient;
    double rest = divide(x, y, &quotient), beyond = fabs(y) - fabs(rest); // exact if it is the smaller
    if (beyond < fabs(rest) || (beyond == fabs(rest) && quotient & 1)) {
        rest = copysign(beyond, -x);
        quotient++;
    }
    *result = is_negative(x) != is_negative(y) ? -(int)(quotient & INT_MAX) : (int)(quotient & INT_MAX);
    return rest;
}

double remainder(double x, double y) {
    int quotient;
    return remquo(x, y, &quotient);
}
