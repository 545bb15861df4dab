// The functions whose results are exact or correctly rounded.
#include <errno.h>
#include <math.h>

#include "real.h"

#define HIDDEN (1ULL << 52)

#define SOFT(name, operation)                                \
    double name(double x) {                                  \
        return double_of(__nop_f64_##operation(bits_of(x))); \
    }

SOFT(ceil, ceil)
SOFT(floor, floor)
SOFT(trunc, trunc)
SOFT(rint, nearest)
SOFT(nearbyint, nearest)

double sqrt(double x) {
    if (x < 0) errno = EDOM;
    return double_of(__nop_f64_sqrt(bits_of(x)));
}

double fabs(double x) {
    return __builtin_fabs(x);
}

double copysign(double x, double sign) {
    return __builtin_copysign(x, sign);
}

double fmin(double x, double y) {
    return x < y || isnan(y) ? x : y;
}

double fmax(double x, double y) {
    return x > y || isnan(y) ? x : y;
}

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

double round(double x) {
    double whole;
    return fabs(modf(x, &whole)) >= 0.5 ? whole + copysign(1, x) : whole;
}

long lrint(double x) {
    return (long)rint(x);
}

long lround(double x) {
    return (long)round(x);
}

long long llround(double x) {
    return (long long)round(x);
}

// Splits a finite magnitude other than zero into 53 bits and a power of two.
static uint64_t split(double x, int *power) {
    uint64_t significand = bits_of(x) & (HIDDEN - 1);
    int field = (int)(bits_of(x) >> 52 & 0x7ff);
    *power = field ? field - 1075 : -1074;
    if (field) return significand | HIDDEN;
    for (; significand < HIDDEN; --*power) significand <<= 1;
    return significand;
}

static double join(double sign, uint64_t significand, int power) {
    return double_of(__nop_f64_make((uint32_t)(bits_of(sign) >> 63), power, significand));
}

double frexp(double x, int *exponent) {
    *exponent = 0;
    if (x == 0 || !isfinite(x)) return x;
    uint64_t significand = split(x, exponent);
    *exponent += 53;
    return join(x, significand, -53);
}

double ldexp(double x, int exponent) {
    if (x == 0 || !isfinite(x)) return x;
    int power;
    uint64_t significand = split(x, &power);
    x = join(x, significand, power + (exponent > 4000 ? 4000 : exponent < -4000 ? -4000 : exponent));
    if (x == 0 || !isfinite(x)) errno = ERANGE;
    return x;
}

double scalbn(double x, int exponent) {
    return ldexp(x, exponent);
}

double fmod(double x, double y) {
    if (isnan(x) || isnan(y)) return NAN;
    if (y == 0 || isinf(x)) {
        errno = EDOM;
        return NAN;
    }
    if (fabs(x) < fabs(y)) return x;
    int x_power, y_power;
    uint64_t rest = split(x, &x_power), divisor = split(y, &y_power);
    for (;; rest <<= 1) {
        if (rest >= divisor) rest -= divisor;
        if (x_power-- == y_power) return join(x, rest, y_power);
    }
}
