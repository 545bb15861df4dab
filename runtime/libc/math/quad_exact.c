// The functions of long double whose results are exact or correctly rounded.
#include <errno.h>
#include <limits.h>
#include <math.h>

#include "extended.h"
#include "libc/common.h"
#include "quad.h"

#define HIDDEN ((Huge)1 << QUAD_FRACTION)
#define is_ordinary __nop_quad_is_ordinary

static int field_of(Quad x) {
    return (int)(bits_of_quad(x) << 1 >> (QUAD_FRACTION + 1));
}

SHARED int is_ordinary(Quad x) {
    return bits_of_quad(x) << 1 && field_of(x) != 2 * QUAD_BIAS + 1;
}

Quad __nop_quad_in_range(Quad result) {
    if (!is_ordinary(result)) errno = ERANGE;
    return result;
}

#define SOFT(name, operation)                                    \
    Quad name(Quad x) {                                          \
        return quad_of(__nop_f128_##operation(bits_of_quad(x))); \
    }

SOFT(ceill, ceil)
SOFT(floorl, floor)
SOFT(truncl, trunc)
SOFT(rintl, nearest)
SOFT(nearbyintl, nearest)

Quad sqrtl(Quad x) {
    return x < 0 ? __nop_domain_error() : quad_of(__nop_f128_sqrt(bits_of_quad(x)));
}

Quad fabsl(Quad x) {
    return __builtin_fabsl(x);
}

Quad copysignl(Quad x, Quad sign) {
    return __builtin_copysignl(x, sign);
}

Quad nanl(const char *payload) {
    return nan(payload);
}

Quad fminl(Quad x, Quad y) {
    return x < y || isnan(y) ? x : y;
}

Quad fmaxl(Quad x, Quad y) {
    return x > y || isnan(y) ? x : y;
}

Quad fdiml(Quad x, Quad y) {
    return x <= y ? 0 : isfinite(x) && isfinite(y) ? __nop_quad_in_range(x - y) : x - y;
}

Quad modfl(Quad x, Quad *whole) {
    *whole = truncl(x);
    return copysignl(isinf(x) ? 0 : x - *whole, x);
}

Quad roundl(Quad x) {
    Quad whole;
    return fabsl(modfl(x, &whole)) >= 0.5 ? whole + copysignl(1, x) : whole;
}

#define TO_WHOLE(Type, name, rounding) \
    Type name(Quad x) {                \
        return (Type)rounding(x);      \
    }

TO_WHOLE(long, lrintl, rintl)
TO_WHOLE(long long, llrintl, rintl)
TO_WHOLE(long, lroundl, roundl)
TO_WHOLE(long long, llroundl, roundl)

Quad nextafterl(Quad x, Quad target) {
    if (isunordered(x, target)) return NAN;
    if (x == target) return target;
    x = x == 0 ? copysignl(quad_of(1), target)
               : quad_of((x < target) == (x < 0) ? bits_of_quad(x) - 1 : bits_of_quad(x) + 1);
    if (!isnormal(x)) errno = ERANGE;
    return x;
}

Quad nexttowardl(Quad x, Quad target) {
    return nextafterl(x, target);
}

// Only the direction matters, and that must not be lost to rounding.
static double direction(Quad x, Quad target) {
    return x < target ? INFINITY : x > target ? -INFINITY : (double)target;
}

double nexttoward(double x, Quad target) {
    return nextafter(x, direction(x, target));
}

float nexttowardf(float x, Quad target) {
    return nextafterf(x, (float)direction(x, target));
}

// An ordinary number's significand, with its leading bit at HIDDEN, and the power of two that that stands
// for.
static SHARED Huge split(Quad x, int *power) {
    Huge fraction = bits_of_quad(x) % HIDDEN;
    int field = field_of(x), shift = field ? 0 : huge_leading_zeros(fraction) - (127 - QUAD_FRACTION);
    *power = (field ? field : 1) - QUAD_BIAS - shift;
    return fraction << shift | HIDDEN;
}

static Quad join(Quad sign, Huge significand, int power) {
    return quad_of(__nop_f128_make(signbit(sign) != 0, power - QUAD_FRACTION, significand));
}

Quad frexpl(Quad x, int *exponent) {
    *exponent = -1;
    Quad fraction = is_ordinary(x) ? join(x, split(x, exponent), -1) : x;
    ++*exponent;
    return fraction;
}

Quad scalblnl(Quad x, long exponent) {
    enum { FAR = 4 * QUAD_BIAS };
    if (!is_ordinary(x)) return x;
    int power;
    Huge significand = split(x, &power);
    return __nop_quad_in_range(join(x, significand,
                                    power + (exponent > FAR    ? FAR
                                             : exponent < -FAR ? -FAR
                                                               : exponent)));
}

Quad scalbnl(Quad x, int exponent) {
    return scalblnl(x, exponent);
}

Quad ldexpl(Quad x, int exponent) {
    return scalblnl(x, exponent);
}

int ilogbl(Quad x) {
    if (!is_ordinary(x)) return ilogb((double)x);
    int power;
    split(x, &power);
    return power;
}

Quad logbl(Quad x) {
    return is_ordinary(x) ? ilogbl(x) : logb((double)x);
}

// Long division of the magnitudes. Gives the remainder, with the sign of x, and the quotient's lowest bits.
static Quad divide(Quad x, Quad y, unsigned *quotient) {
    *quotient = 0;
    if (isunordered(x, y)) return NAN;
    if (y == 0 || isinf(x)) return __nop_domain_error();
    if (fabsl(x) < fabsl(y)) return x;
    int x_power, y_power;
    for (Huge rest = split(x, &x_power), step = split(y, &y_power);; rest += rest, *quotient <<= 1) {
        if (rest >= step) rest -= step, ++*quotient;
        if (x_power-- == y_power) return join(x, rest, y_power);
    }
}

Quad fmodl(Quad x, Quad y) {
    unsigned quotient;
    return divide(x, y, &quotient);
}

Quad remquol(Quad x, Quad y, int *result) {
    unsigned quotient;
    Quad rest = divide(x, y, &quotient), beyond = fabsl(y) - fabsl(rest); // exact if it is the smaller
    if (beyond < fabsl(rest) || (beyond == fabsl(rest) && quotient & 1)) {
        rest = copysignl(beyond, -x);
        quotient++;
    }
    *result = !signbit(x) != !signbit(y) ? -(int)(quotient & INT_MAX) : (int)(quotient & INT_MAX);
    return rest;
}

Quad remainderl(Quad x, Quad y) {
    int quotient;
    return remquol(x, y, &quotient);
}

// Rounded to 56 bits, so that products of the halves are exact.
static Quad upper_half(Quad x) {
    return quad_of((bits_of_quad(x) + ((Huge)1 << 56)) >> 57 << 57);
}

static SHARED Quad sum_with_error(Quad a, Quad b, Quad *error) {
    Quad sum = a + b, b_part = sum - a;
    *error = (a - (sum - b_part)) + (b - b_part);
    return sum;
}

// The errors of the product and of the sum are added with a sticky last bit (Boldo and Melquiond). That is
// exact unless the product is near either end of the range.
Quad fmal(Quad x, Quad y, Quad z) {
    Quad product = x * y, sum_error, lost;
    if (isinf(z) && isfinite(x) && isfinite(y)) return z;
    Quad sum = sum_with_error(product, z, &sum_error);
    if (!is_ordinary(product) || !isfinite(sum)) return sum;
    Quad x_high = upper_half(x), x_low = x - x_high, y_high = upper_half(y), y_low = y - y_high;
    Quad product_error = x_high * y_high - product + x_high * y_low + x_low * y_high + x_low * y_low;
    Huge rest = bits_of_quad(sum_with_error(sum_error, product_error, &lost));
    if (lost != 0) rest = (rest - (!signbit(lost) != !signbit(quad_of(rest)))) | 1;
    return isfinite(product_error) ? sum + quad_of(rest) : sum;
}
