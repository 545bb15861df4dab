// Exponentials.
#define _GNU_SOURCE
#include "exponential.h"

#include <math.h>

#include "libc/common.h"

const uint32_t __nop_log2_e[LOG2_E_WORDS] = {0xefa1ffb4, 0x5705fc2e, 0x2e2a8eca};
const Extended __nop_ln_2 = {0xb17217f7d1cf79ac, -64, 0};

static const Series exponential_series = {__nop_inverse_factorials, 1, 9}; // up to 1/16

// 2^whole * 2^(j/16) * e^r, where j is the fraction's leading four bits.
static void set_exp2(Extended *x, int whole, Fraction fraction) {
    static const uint64_t roots_of_two[16] = {
        0x8000000000000000, 0x85aac367cc487b15, 0x8b95c1e3ea8bd6e7, 0x91c3d373ab11c336,
        0x9837f0518db8a96f, 0x9ef5326091a111ae, 0xa5fed6a9b15138ea, 0xad583eea42a14ac6,
        0xb504f333f9de6484, 0xbd08a39f580c36bf, 0xc5672a115506dadd, 0xce248c151f8480e4,
        0xd744fccad69d6af4, 0xe0ccdeec2a94e111, 0xeac0c6e7dd24392f, 0xf5257d152486cc2c};
    uint64_t root = roots_of_two[high_word(fraction) >> 28];
    Fraction r = __nop_fraction_product(fraction << 4 >> 4, __nop_ln_2.significand);
    Fraction growth =
        r + __nop_fraction_product(__nop_fraction_product(r, r), __nop_sum_series(&exponential_series, r, 0));
    // No carry: the products are rounded down, and the true sum is below 2.
    *x = (Extended){root + __nop_fraction_product(root, growth), whole - 63, 0};
}

void __nop_exp2_of_product(Extended *x, const uint32_t *words, int count, int point) {
    enum { VAST_BITS = 14 };
    uint32_t product[LONGEST_FACTOR + 2];
    __nop_multiply_words(product, words, count, x->significand);
    count += 2;
    point -= x->exponent;
    __nop_ext_from_words(x, product, count, -point);
    int whole = ext_is_below(x, VAST_BITS) ? (int)__nop_bits_at(product, count, point) : 1 << VAST_BITS;
    Fraction fraction = __nop_bits_at(product, count, point - 64);
    if (x->negative)
        set_exp2(x, -whole - (fraction != 0), -fraction);
    else
        set_exp2(x, whole, fraction);
}

void __nop_ext_exp(Extended *x) {
    __nop_exp2_of_product(x, __nop_log2_e, LOG2_E_WORDS, LOG2_E_POINT);
}

void __nop_ext_expm1(Extended *x) {
    static const Series series = {__nop_inverse_factorials, 1, 16};
    if (ext_is_below(x, -1)) {
        ext_times_series(x, &series, ext_fraction(x), x->negative);
    } else {
        __nop_ext_exp(x);
        ext_add_whole(x, -1);
    }
}

void __nop_ext_exp_of_minus_square(Extended *x) {
    uint32_t factor[LOG2_E_WORDS + 2];
    __nop_multiply_words(factor, __nop_log2_e, LOG2_E_WORDS, x->significand);
    x->negative = 1;
    __nop_exp2_of_product(x, factor, LOG2_E_WORDS + 2, LOG2_E_POINT - x->exponent);
}

static SHARED double exponential(double x, const uint32_t *log2_of_base, int count, int point) {
    if (!is_finite(x)) return is_negative(x) && !is_nan(x) ? 0 : x;
    Extended power;
    ext_load(&power, x);
    __nop_exp2_of_product(&power, log2_of_base, count, point);
    return ext_round(&power);
}

double exp(double x) {
    return exponential(x, __nop_log2_e, LOG2_E_WORDS, LOG2_E_POINT);
}

double exp2(double x) {
    static const uint32_t one = 1;
    return exponential(x, &one, 1, 0);
}

double exp10(double x) {
    static const uint32_t log2_10[LOG2_E_WORDS] = {0x2495fb80, 0xe68dc57f, 0x6a4d3c25};
    return exponential(x, log2_10, LOG2_E_WORDS, LOG2_E_POINT);
}

double expm1(double x) {
    if (!is_finite(x)) return is_negative(x) && !is_nan(x) ? -1 : x;
    Extended power;
    ext_load(&power, x);
    __nop_ext_expm1(&power);
    return ext_round(&power);
}
