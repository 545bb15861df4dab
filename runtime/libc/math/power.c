// Exponentials, logarithms and what is made of them.
#include <errno.h>
#include <math.h>

#include "real.h"

// The first has so few bits that its product with any exponent is exact.
#define LN2_HIGH 0x1.62e42fefa3800p-1
#define LN2_LOW 0x1.ef35793c76730p-45

// e^(high + low)
static double exp_wide(double high, double low) {
    if (!(fabs(high) < 800)) {
        if (isfinite(high)) errno = ERANGE;
        return high < 0 ? 0 : high * INFINITY;
    }
    double twos = rint(high * M_LOG2E);
    Wide r = __nop_wide_sum(high - twos * LN2_HIGH, low - twos * LN2_LOW), head = __nop_wide_sum(1, r.high);
    double tail = r.high * r.high * __nop_factorial_series(r.high, 2, 1, 14) + r.low * head.high;
    return ldexp(head.high + (head.low + tail), (int)twos);
}

static double exp_of_product(Wide x, double y) {
    Wide product = __nop_wide_product(x.high, y);
    return exp_wide(product.high, product.low + x.low * y);
}

double exp(double x) {
    return exp_wide(x, 0);
}

double exp2(double x) {
    return exp_of_product((Wide){M_LN2, 0x1.abc9e3b39803fp-56}, x);
}

double expm1(double x) {
    return x == 0 ? x : fabs(x) < 0.7 ? x + x * x * __nop_factorial_series(x, 2, 1, 18) : exp(x) - 1;
}

// For finite x > 0: with x = m * 2^twos and s = (m - 1) / (m + 1), log m is 2 (s + s^3/3 + s^5/5 + ...).
static Wide log_wide(double x) {
    int twos;
    double m = frexp(x, &twos);
    if (m < M_SQRT1_2) {
        m += m;
        twos--;
    }
    Wide divisor = __nop_wide_sum(m, 1);
    double s = (m - 1) / divisor.high, square = s * s;
    Wide check = __nop_wide_product(s, divisor.high);
    double s_low = (m - 1 - check.high - check.low - s * divisor.low) / divisor.high;
    double tail = s * square * __nop_odd_series(square, 12) + s_low * (1 + square);
    Wide head = __nop_wide_sum(twos * LN2_HIGH, 2 * s);
    return __nop_wide_sum(head.high, head.low + twos * LN2_LOW + 2 * tail);
}

static double log_times(double x, double high, double low) {
    if (x <= 0) {
        errno = x == 0 ? ERANGE : EDOM;
        return x == 0 ? -INFINITY : NAN;
    }
    if (!isfinite(x)) return x;
    Wide natural = log_wide(x), product = __nop_wide_product(natural.high, high);
    return product.high + (product.low + natural.low * high + natural.high * low);
}

double log(double x) {
    return log_times(x, 1, 0);
}

double log2(double x) {
    return log_times(x, M_LOG2E, 0x1.777d0ffda0d24p-56);
}

double log10(double x) {
    return log_times(x, M_LOG10E, 0x1.95355baaafad3p-57);
}

double log1p(double x) {
    Wide sum = __nop_wide_sum(1, x);
    if (sum.high == 1) return x;
    return log(sum.high) + (x > -1 && isfinite(x) ? sum.low / sum.high : 0);
}

double pow(double x, double y) {
    if (y == 0 || x == 1 || (x == -1 && isinf(y))) return 1;
    if (y == 2) return x * x;
    if (isnan(x) || isnan(y)) return NAN;
    int is_whole = trunc(y) == y, is_odd = is_whole && trunc(y * 0.5) != y * 0.5;
    double magnitude = fabs(x), result;
    if (magnitude == 0 || isinf(magnitude) || isinf(y)) {
        result = (magnitude < 1) == (y < 0) ? INFINITY : 0;
    } else if (x < 0 && !is_whole) {
        errno = EDOM;
        return NAN;
    } else {
        result = magnitude == 1 ? 1 : exp_of_product(log_wide(magnitude), y);
    }
    return is_odd ? copysign(result, x) : result;
}

double cbrt(double x) {
    if (x == 0 || !isfinite(x)) return x;
    Wide natural = log_wide(fabs(x));
    double third = natural.high / 3;
    return copysign(exp_wide(third, (natural.high - 2 * third - third + natural.low) / 3), x);
}

double hypot(double x, double y) {
    if (isinf(x) || isinf(y)) return INFINITY;
    int twos;
    frexp(fmax(fabs(x), fabs(y)), &twos);
    double scale = twos > 400 ? 0x1p-600 : twos < -400 ? 0x1p600 : 1;
    x *= scale;
    y *= scale;
    return sqrt(x * x + y * y) / scale;
}

// e^|x| / 2, which is in range a little longer than e^|x|.
static double half_exp(double x) {
    return fabs(x) < 700 ? 0.5 * exp(fabs(x)) : exp_wide(fabs(x) - LN2_HIGH, -LN2_LOW);
}

double sinh(double x) {
    if (fabs(x) < 1) return x + x * x * x * __nop_factorial_series(x * x, 3, 2, 17);
    double half = half_exp(x);
    return copysign(half - 0.25 / half, x);
}

double cosh(double x) {
    double half = half_exp(x);
    return half + 0.25 / half;
}

double tanh(double x) {
    if (fabs(x) > 20) return copysign(1, x);
    double grown = expm1(2 * fabs(x));
    return copysign(grown / (grown + 2), x);
}

double asinh(double x) {
    double a = fabs(x);
    return copysign(a > 0x1p28 ? log(a) + M_LN2 : log1p(a + a * a / (1 + sqrt(1 + a * a))), x);
}

double acosh(double x) {
    if (x < 1) return log(-1);
    return x > 0x1p28 ? log(x) + M_LN2 : log1p(x - 1 + sqrt((x - 1) * (x + 1)));
}

double atanh(double x) {
    return copysign(0.5 * log1p(2 * fabs(x) / (1 - fabs(x))), x);
}
