#include "extended.h"

#include <errno.h>
#include <math.h>

#include "libc/common.h"

SHARED void ext_set(Extended *x, uint64_t significand, int exponent) {
    uint32_t high = high_word(significand), low = (uint32_t)significand;
    if (!high) {
        high = low;
        low = 0;
        exponent -= 32;
    }
    unsigned zeros = (unsigned)__nop_log2(high | 1) ^ 31;
    x->significand = join_words(__nop_left(high, low, zeros), __nop_left(low, 0, zeros));
    x->exponent = exponent - (int)zeros;
}

void ext_load(Extended *x, double value) {
    uint64_t bits = bits_of(value), fraction = bits & (DOUBLE_HIDDEN - 1);
    int field = exponent_field(value);
    x->negative = high_word(bits) >> 31;
    ext_set(x, field ? fraction | DOUBLE_HIDDEN : fraction,
            (field ? field : 1) - DOUBLE_BIAS - DOUBLE_FRACTION);
}

double ext_round(const Extended *x) {
    double value = double_of(__nop_f64_make(x->negative, x->exponent, x->significand));
    if (!is_finite(value) || (is_zero(value) && x->significand)) errno = ERANGE;
    return value;
}

static SHARED uint64_t shift_right(uint64_t bits, int count) {
    return count < 64 ? bits >> count : 0;
}

static SHARED void add_signed(Extended *x, const Extended *y, uint32_t negative) {
    if (!y->significand) return;
    int exponent = x->significand && x->exponent > y->exponent ? x->exponent : y->exponent;
    uint64_t a = x->significand ? shift_right(x->significand, exponent - x->exponent) : 0;
    uint64_t b = shift_right(y->significand, exponent - y->exponent), sum = a + b;
    if (x->negative != negative) {
        sum = a < b ? b - a : a - b;
        if (a < b) x->negative = negative;
    } else if (sum < a) {
        sum = sum >> 1 | 1ULL << 63;
        exponent++;
    }
    ext_set(x, sum, exponent);
}

void ext_add(Extended *x, const Extended *y) {
    add_signed(x, y, y->negative);
}

void ext_subtract(Extended *x, const Extended *y) {
    add_signed(x, y, !y->negative);
}

void ext_add_whole(Extended *x, int n) {
    Extended y;
    ext_set(&y, (unsigned)__builtin_abs(n), 0);
    add_signed(x, &y, n < 0);
}

// Without the product of the low words.
SHARED Fraction __nop_fraction_product(Fraction a, Fraction b) {
    uint32_t a_high = high_word(a), b_high = high_word(b);
    uint64_t product = join_words(__nop_multiply_high(a_high, b_high), a_high * b_high);
    return product + __nop_multiply_high(a_high, (uint32_t)b) + __nop_multiply_high((uint32_t)a, b_high);
}

void ext_multiply(Extended *x, const Extended *y) {
    x->negative ^= y->negative;
    ext_set(x, __nop_fraction_product(x->significand, y->significand), x->exponent + y->exponent + 64);
}

// Two digits, each from the divisor's upper word. The first is made 2 less, so that it is never too large.
SHARED void ext_divide(Extended *x, const Extended *y) {
    x->negative ^= y->negative;
    if (!x->significand) return;
    uint32_t divisor = high_word(y->significand),
             upper = __nop_divide_to_word(x->significand >> 1, divisor) - 2;
    uint64_t rest = (x->significand >> 1) - __nop_fraction_product(join_words(upper, 0), y->significand);
    uint64_t lower = (uint64_t)__nop_divide_to_word(rest << 29, divisor) << 3;
    ext_set(x, join_words(upper, 0) + lower, x->exponent - y->exponent - 63);
}

void ext_invert(Extended *x) {
    Extended divisor = *x;
    *x = (Extended){1ULL << 63, -63, 0};
    ext_divide(x, &divisor);
}

// Two steps of Newton's method from 28 bits.
void ext_root(Extended *x) {
    if (!x->significand) return;
    const Extended number = *x;
    int dropped = 62 - ROOT_BITS + (number.exponent & 1);
    ext_set(x, (uint32_t)__nop_short_root(number.significand >> dropped), (number.exponent + dropped) / 2);
    for (int step = 0; step < 2; step++) {
        Extended quotient = number;
        ext_divide(&quotient, x);
        ext_add(x, &quotient);
        x->exponent--;
    }
}

Fraction ext_fraction(const Extended *x) {
    return x->significand ? shift_right(x->significand, -64 - x->exponent) : 0;
}

SHARED Fraction __nop_sum_series(const Series *series, Fraction z, uint32_t alternates) {
    const Fraction *at = series->coefficients + (series->terms - 1) * series->stride;
    Fraction sum = *at;
    while (at != series->coefficients) {
        at -= series->stride;
        sum = __nop_fraction_product(sum, z);
        sum = alternates ? *at - sum : *at + sum;
    }
    return sum;
}

void ext_times_series(Extended *x, const Series *series, Fraction z, uint32_t alternates) {
    Fraction part = __nop_fraction_product(z, __nop_sum_series(series, z, alternates));
    Extended change;
    ext_set(&change, __nop_fraction_product(x->significand, part), x->exponent);
    add_signed(x, &change, x->negative ^ alternates);
}

const Fraction __nop_inverse_factorials[] = {
    0x8000000000000000, 0x2aaaaaaaaaaaaaab, 0x0aaaaaaaaaaaaaab, 0x0222222222222222, 0x005b05b05b05b05b,
    0x000d00d00d00d00d, 0x0001a01a01a01a02, 0x00002e3bc74aad8e, 0x0000049f93edde28, 0x0000006b99159fd5,
    0x00000008f76c77fc, 0x00000000b092309d, 0x000000000c9cba54, 0x0000000000d73f9f, 0x00000000000d73fa,
    0x000000000000ca96, 0x0000000000000b41, 0x0000000000000098};

#define INVERSE(n) (UINT64_MAX / (n) + 1)
const Fraction __nop_inverses[] = {INVERSE(2),  INVERSE(3),  INVERSE(4),  INVERSE(5),  INVERSE(6),
                                   INVERSE(7),  INVERSE(8),  INVERSE(9),  INVERSE(10), INVERSE(11),
                                   INVERSE(12), INVERSE(13), INVERSE(14), INVERSE(15), INVERSE(16),
                                   INVERSE(17), INVERSE(18), INVERSE(19), INVERSE(20), INVERSE(21)};

double __nop_domain_error(void) {
    errno = EDOM;
    return NAN;
}

double __nop_pole_error(uint32_t negative) {
    errno = ERANGE;
    return negative ? -INFINITY : INFINITY;
}
