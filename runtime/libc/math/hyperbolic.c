// The hyperbolic functions, their inverses, and hypot.
#include <math.h>

#include "extended.h"

static void load_magnitude(Extended *result, double x) {
    ext_load(result, __builtin_fabs(x));
}

static double round_like(Extended *result, double x) {
    result->negative = is_negative(x);
    return ext_round(result);
}

// x /= x + n
static void divide_by_sum(Extended *x, int n) {
    Extended sum = *x;
    ext_add_whole(&sum, n);
    ext_divide(x, &sum);
}

// With E = e^x - 1: (E + E / (E + 1)) / 2
double sinh(double x) {
    if (!is_finite(x)) return x;
    Extended grown;
    load_magnitude(&grown, x);
    __nop_ext_expm1(&grown);
    Extended shrunk = grown;
    divide_by_sum(&shrunk, 1);
    ext_add(&grown, &shrunk);
    grown.exponent--;
    return round_like(&grown, x);
}

double cosh(double x) {
    if (!is_finite(x)) return __builtin_fabs(x);
    Extended power;
    ext_load(&power, x);
    __nop_ext_exp(&power);
    Extended inverse = power;
    ext_invert(&inverse);
    ext_add(&power, &inverse);
    power.exponent--;
    return ext_round(&power);
}

// With E = e^2x - 1: E / (E + 2)
double tanh(double x) {
    if (!is_finite(x)) return is_nan(x) ? x : __builtin_copysign(1, x);
    Extended grown;
    load_magnitude(&grown, x);
    grown.exponent++;
    __nop_ext_expm1(&grown);
    divide_by_sum(&grown, 2);
    return round_like(&grown, x);
}

// log1p(x + x^2 / (1 + sqrt(1 + x^2)))
double asinh(double x) {
    if (!is_finite(x)) return x;
    Extended sum;
    load_magnitude(&sum, x);
    Extended square = sum;
    ext_multiply(&square, &sum);
    Extended divisor = square;
    ext_add_whole(&divisor, 1);
    ext_root(&divisor);
    ext_add_whole(&divisor, 1);
    ext_divide(&square, &divisor);
    ext_add(&sum, &square);
    __nop_ext_log1p(&sum);
    return round_like(&sum, x);
}

// With t = x - 1: log1p(t + sqrt(t (t + 2)))
double acosh(double x) {
    if (x < 1) return __nop_domain_error();
    if (!is_finite(x)) return x;
    Extended t;
    ext_load(&t, x);
    ext_add_whole(&t, -1);
    Extended root = t;
    ext_add_whole(&root, 2);
    ext_multiply(&root, &t);
    ext_root(&root);
    ext_add(&t, &root);
    __nop_ext_log1p(&t);
    return round_like(&t, x);
}

// log1p(2x / (1 - x)) / 2
double atanh(double x) {
    if (is_above_one(x)) return is_nan(x) ? x : __nop_domain_error();
    if (bits_of(__builtin_fabs(x)) == bits_of(1)) return __nop_pole_error(is_negative(x));
    Extended ratio;
    load_magnitude(&ratio, x);
    divide_by_sum(&ratio, -1);
    ratio.negative = 0;
    ratio.exponent++;
    __nop_ext_log1p(&ratio);
    ratio.exponent--;
    return round_like(&ratio, x);
}

double hypot(double x, double y) {
    if (!is_finite(x) || !is_finite(y)) return isinf(x) || isinf(y) ? INFINITY : NAN;
    Extended sum, square;
    ext_load(&sum, x);
    ext_load(&square, y);
    ext_multiply(&sum, &sum);
    ext_multiply(&square, &square);
    ext_add(&sum, &square);
    ext_root(&sum);
    return ext_round(&sum);
}
