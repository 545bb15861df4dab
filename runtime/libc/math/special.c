// The error functions and the gamma functions.
#include <math.h>

#include "extended.h"

static const Extended root_of_pi = {0xe2dfc48da77b553d, -63, 0};

// e^(-x^2) / sqrt(pi), which both expansions of the error function are multiplied by.
static void times_bell(Extended *result, Extended x) {
    __nop_ext_exp_of_minus_square(&x);
    ext_multiply(result, &x);
    ext_divide(result, &root_of_pi);
}

// erf x = bell * 2x (1 + 2x^2/3 (1 + 2x^2/5 (...))), for 0 <= x < 1.
static void erf_by_series(Extended *x) {
    Extended square = *x, sum = {0}, divisor = {0};
    ext_multiply(&square, x);
    for (unsigned odd = 43; odd > 1; odd -= 2) {
        ext_add_whole(&sum, 1);
        ext_multiply(&sum, &square);
        ext_set(&divisor, odd, -1);
        ext_divide(&sum, &divisor);
    }
    ext_add_whole(&sum, 1);
    ext_multiply(&sum, x);
    sum.exponent++;
    times_bell(&sum, *x);
    *x = sum;
}

// erfc x = bell / (x + (1/2) / (x + (2/2) / (x + (3/2) / ...))), for x >= 1. The depth falls with x^2.
static void erfc_by_fraction(Extended *x) {
    unsigned quarters = ext_is_below(x, 6) ? high_word(x->significand) >> (-x->exponent - 34) : 256;
    Extended tail = *x;
    for (unsigned n = 12 + 16 * 280 / (quarters * quarters); n; n--) {
        Extended quotient = {0};
        ext_set(&quotient, n, -1);
        ext_divide(&quotient, &tail);
        tail = *x;
        ext_add(&tail, &quotient);
    }
    ext_invert(&tail);
    times_bell(&tail, *x);
    *x = tail;
}

// Gives erf |x|, or erfc |x|.
static void error_function(Extended *result, double x, int is_complement) {
    ext_load(result, is_finite(x) ? __builtin_fabs(x) : 1e9);
    int is_small = ext_is_below(result, 0);
    if (is_small)
        erf_by_series(result);
    else
        erfc_by_fraction(result);
    if (is_small != is_complement) return;
    result->negative = 1;
    ext_add_whole(result, 1);
}

double erf(double x) {
    if (is_nan(x)) return x;
    Extended result;
    error_function(&result, x, 0);
    result.negative = is_negative(x);
    return ext_round(&result);
}

double erfc(double x) {
    if (is_nan(x)) return x;
    if (x == INFINITY) return 0;
    Extended result;
    error_function(&result, x, !is_negative(x));
    if (is_negative(x)) ext_add_whole(&result, 1);
    return ext_round(&result);
}

// What Stirling's formula lacks in the logarithm, for x >= 16: 1/(12x) - 1/(360x^3) + ...
static void stirling_correction(Extended *x) {
    static const Fraction coefficients[] = {0x1555555555555555, 0x00b60b60b60b60b6, 0x0034034034034034,
                                            0x0027027027027027, 0x00372a3c5631fe47, 0x007daac36664f1f2,
                                            0x01a41a41a41a41a4, 0x0790a1b2c3d4e5f7};
    static const Series series = {coefficients, 1, sizeof coefficients / sizeof *coefficients};
    ext_invert(x);
    Fraction inverse = ext_fraction(x);
    Extended sum = {0};
    ext_set(&sum, __nop_sum_series(&series, __nop_fraction_product(inverse, inverse), 1), -64);
    ext_multiply(x, &sum);
}

// Gamma(x) = sqrt(2 pi) x^(x - 1/2) e^(correction - x), after raising x to 16. For x > 0.
static void gamma_of_positive(Extended *x) {
    static const Extended half = {1ULL << 63, -64, 0}, root_of_two_pi = {0xa06c98ffb1382cb3, -62, 0};
    Extended factor = root_of_two_pi;
    for (; ext_is_below(x, 4); ext_add_whole(x, 1)) ext_divide(&factor, x);
    Extended power = *x, decay = *x, correction = *x;
    stirling_correction(&correction);
    __nop_ext_exp(&correction);
    decay.negative = 1;
    __nop_ext_exp(&decay);
    ext_subtract(&power, &half);
    __nop_ext_pow(x, &power);
    ext_multiply(x, &decay);
    ext_multiply(x, &correction);
    ext_multiply(x, &factor);
}

// log Gamma(x) = (x - 1/2)(log x - 1) + (log(2 pi) - 1)/2 + correction, for x >= 16.
static void log_gamma_of_large(Extended *x) {
    static const Extended half = {1ULL << 63, -64, 0}, constant = {0xd67f1c864beb4a69, -65, 0};
    Extended logarithm = *x, correction = *x;
    stirling_correction(&correction);
    __nop_ext_log(&logarithm);
    ext_add_whole(&logarithm, -1);
    ext_subtract(x, &half);
    ext_multiply(x, &logarithm);
    ext_add(x, &constant);
    ext_add(x, &correction);
}

// Near its zeros, at 1 and 2, from the distance d to them: log Gamma(2 + d) is (1 - Euler's constant) d plus
// the sum of (zeta(k) - 1) (-d)^k / k, and log Gamma(1 + d) is less by log(1 + d).
static void log_gamma_near_zero(Extended *x, int zero) {
    static const Fraction coefficients[] = {
        0x6c3b981c824f385b, 0x528d3312983e9918, 0x113e001a55760681, 0x0544c8ab1f6120db, 0x01e404fc218f5f18,
        0x00bd6eb756db617f, 0x004e2b170afe381f, 0x002166d5f0c72dd1, 0x000e9fea63b697e4, 0x0006849ec3c5f597,
        0x0002f1bcb7af903e, 0x0001580dcee66eb0, 0x00009e5e4b1e7112, 0x00004965e8e7cd2b, 0x000022365d6ecf2b,
        0x000010064cdeb22f, 0x0000078980364f3f, 0x0000038ed7767e0f, 0x000001af5a6cbbf9};
    static const Series series = {coefficients + 1, 1, sizeof coefficients / sizeof *coefficients - 1};
    ext_add_whole(x, -zero);
    Fraction distance = ext_fraction(x);
    Fraction rest = __nop_fraction_product(distance, __nop_sum_series(&series, distance, !x->negative));
    Extended logarithm = *x, slope = {0};
    ext_set(&slope, x->negative ? coefficients[0] - rest : coefficients[0] + rest, -64);
    ext_multiply(x, &slope);
    if (zero == 2) return;
    __nop_ext_log1p(&logarithm);
    ext_subtract(x, &logarithm);
}

// For negative x that is not whole: Gamma(x) Gamma(-x) = -pi / (x sin(pi x)), which this gives.
static void reflection(Extended *result, double x) {
    double halves = rint(2 * x);
    Extended size;
    ext_load(&size, -x);
    ext_load(result, 2 * x - halves);
    ext_multiply(result, &__nop_half_pi);
    __nop_ext_sine(result, (unsigned)(long long)halves);
    ext_multiply(result, &size);
    ext_invert(result);
    ext_multiply(result, &__nop_half_pi);
    result->exponent++;
}

static int is_pole(double x) {
    return x <= 0 && trunc(x) == x;
}

double tgamma(double x) {
    enum { BEYOND_RANGE = 256 };
    if (is_zero(x)) return __nop_pole_error(is_negative(x));
    if (is_pole(x)) return __nop_domain_error();
    if (!is_finite(x)) return x;
    Extended gamma, result;
    ext_load(&gamma, fmin(__builtin_fabs(x), BEYOND_RANGE));
    gamma_of_positive(&gamma);
    if (!is_negative(x)) return ext_round(&gamma);
    reflection(&result, x);
    ext_divide(&result, &gamma);
    return ext_round(&result);
}

double lgamma(double x) {
    if (!is_finite(x)) return __builtin_fabs(x);
    if (is_pole(x)) return __nop_pole_error(0);
    if (x == 1 || x == 2) return 0;
    Extended logarithm, result;
    ext_load(&logarithm, __builtin_fabs(x));
    if (fabs(fabs(x - 1.5) - 0.5) < 0.25) {
        log_gamma_near_zero(&logarithm, x < 1.5 ? 1 : 2);
    } else if (ext_is_below(&logarithm, 4)) {
        gamma_of_positive(&logarithm);
        __nop_ext_log(&logarithm);
    } else {
        log_gamma_of_large(&logarithm);
    }
    if (!is_negative(x)) return ext_round(&logarithm);
    reflection(&result, x);
    __nop_ext_log(&result);
    ext_subtract(&result, &logarithm);
    return ext_round(&result);
}
