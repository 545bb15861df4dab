// Sine, cosine and tangent.
#include <math.h>

#include "libc/common.h"
#include "words.h"

const Extended __nop_half_pi = {0xc90fdaa22168c235, -63, 0};

// 2/pi, times 2^(32 * TABLE_WORDS): as many bits as the largest double needs.
enum { TABLE_WORDS = 38 };
static const uint32_t two_over_pi[TABLE_WORDS] = {
    0xfc7b6bab, 0x56033046, 0x1f8d5d08, 0x6bfb5fb1, 0x8a5292ea, 0x3d0739f7, 0xebe5f17b, 0x7527bac7,
    0x9e5fea2d, 0x4f463f66, 0x27cb09b7, 0x6d367ecf, 0x5a0a6d1f, 0xef2f118b, 0xde05980f, 0x1ff897ff,
    0xbdf9283b, 0x9c845f8b, 0x835339f4, 0x3991d639, 0xb45f7e41, 0xe99c7026, 0x2ebb4484, 0xe88235f5,
    0xb129a73e, 0xfe1deb1c, 0x09d1921c, 0x06492eea, 0x424dd2e0, 0xb7246e3a, 0xdebbc561, 0xfe5163ab,
    0x3c439041, 0xdb629599, 0xf534ddc0, 0xfc2757d1, 0x4e441529, 0xa2f9836e};

// Of x * 2/pi, only the two bits before the point and those after it matter, so `count` words of 2/pi are
// enough (Payne and Hanek). Leaves the distance from the nearest whole number in `rest`, and gives that
// number.
static unsigned take_quarters(const Extended *x, int count, Extended *rest) {
    enum { MOST_WORDS = 8 };
    int skipped = x->exponent > 2 ? (x->exponent - 2) / 32 : 0; // words whose products are multiples of 4
    int point = 32 * (skipped + count) - x->exponent;
    uint32_t product[MOST_WORDS + 2];
    __nop_multiply_words(product, two_over_pi + TABLE_WORDS - skipped - count, count, x->significand);
    uint32_t halves = (uint32_t)__nop_bits_at(product, count + 2, point - 1), is_nearer_above = halves & 1;
    if (is_nearer_above) __nop_negate_words(product, count + 2);
    int top = (point - 1) / 32;
    product[top] &= ~0U >> (31 - (point - 1) % 32);
    __nop_ext_from_words(rest, product, top + 1, -point);
    rest->negative = is_nearer_above;
    return (halves + 1) / 2;
}

// Takes the nearest whole number of quarter turns off x, and gives it modulo 4.
static unsigned reduce(Extended *x) {
    if (ext_is_below(x, -1)) return 0;
    // A small number that is not close to a multiple needs few words. No double is closer than 2^-62.
    Extended rest = {0};
    unsigned quarters = ext_is_below(x, 20) ? take_quarters(x, 3, &rest) : 0;
    if (ext_is_below(&rest, -11) || ext_is_below(&rest, x->exponent + 64 - 31))
        quarters = take_quarters(x, 8, &rest);
    ext_multiply(&rest, &__nop_half_pi);
    uint32_t negative = x->negative;
    rest.negative ^= negative;
    *x = rest;
    return negative ? -quarters : quarters;
}

void __nop_ext_sine(Extended *x, unsigned quarters) {
    static const Series cosine = {__nop_inverse_factorials, 2, 9},
                        sine = {__nop_inverse_factorials + 1, 2, 8};
    Fraction angle = ext_fraction(x);
    if (quarters & 1) *x = (Extended){1ULL << 63, -63, 0};
    ext_times_series(x, quarters & 1 ? &cosine : &sine, __nop_fraction_product(angle, angle), 1);
    x->negative ^= quarters >> 1 & 1;
}

static double of_no_angle(double x) {
    return is_nan(x) ? x : __nop_domain_error();
}

static SHARED double shifted_sine(double x, unsigned quarters) {
    if (!is_finite(x)) return of_no_angle(x);
    Extended angle;
    ext_load(&angle, x);
    quarters += reduce(&angle);
    __nop_ext_sine(&angle, quarters);
    return ext_round(&angle);
}

double sin(double x) {
    return shifted_sine(x, 0);
}

double cos(double x) {
    return shifted_sine(x, 1);
}

double tan(double x) {
    if (!is_finite(x)) return of_no_angle(x);
    Extended sine;
    ext_load(&sine, x);
    unsigned quarters = reduce(&sine);
    Extended cosine = sine;
    __nop_ext_sine(&sine, quarters);
    __nop_ext_sine(&cosine, quarters + 1);
    ext_divide(&sine, &cosine);
    return ext_round(&sine);
}
