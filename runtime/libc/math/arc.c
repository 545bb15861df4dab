// The inverse trigonometric functions.
#include <math.h>

#include "extended.h"
#include "libc/common.h"

// For t in [0, 1]: atan t = atan c + atan((t - c) / (1 + t c)), with c the eighth just below t.
static void small_arc(Extended *t) {
    static const Fraction arcs_of_eighths[] = {0,
                                               0x1fd5ba9aac2f6dc6,
                                               0x3eb6ebf25901bac5,
                                               0x5bd86507937bc23a,
                                               0x76b19c1586ed3da3,
                                               0x8f005d5ef7f59f9b,
                                               0xa4bc7d1934f70924,
                                               0xb8053e2bc2319e74};
    static const Series series = {__nop_inverses + 1, 2, 10};
    unsigned eighths = ext_is_below(t, 0) ? high_word(ext_fraction(t)) >> 29 : 7;
    Extended c = {0};
    if (eighths) {
        ext_set(&c, eighths, -3);
        Extended divisor = c;
        ext_multiply(&divisor, t);
        ext_add_whole(&divisor, 1);
        ext_subtract(t, &c);
        ext_divide(t, &divisor);
    }
    Fraction small = ext_fraction(t);
    ext_times_series(t, &series, __nop_fraction_product(small, small), 1);
    ext_set(&c, arcs_of_eighths[eighths], -64);
    ext_add(t, &c);
}

static int is_larger(const Extended *a, const Extended *b) {
    if (!a->significand || !b->significand || a->exponent == b->exponent)
        return a->significand > b->significand;
    return a->exponent > b->exponent;
}

// The angle of the point (x, y).
static SHARED double arc(Extended *y, Extended *x) {
    uint32_t negative = y->negative, is_behind = x->negative, is_steep = (uint32_t)is_larger(y, x);
    Extended *angle = is_steep ? x : y;
    ext_divide(angle, is_steep ? y : x);
    angle->negative = 0;
    small_arc(angle);
    angle->negative = is_steep ^ is_behind;
    for (uint32_t quarters = is_steep ? 1 : 2 * is_behind; quarters; quarters--)
        ext_add(angle, &__nop_half_pi);
    angle->negative = negative;
    return ext_round(angle);
}

// Beside an infinity, every finite number is as good as zero.
static void load_coordinate(Extended *result, double value, double other) {
    if (!is_finite(value) || !is_finite(other)) value = __builtin_copysign(is_finite(value) ? 0 : 1, value);
    ext_load(result, value);
}

double atan2(double y, double x) {
    if (is_nan(x) || is_nan(y)) return NAN;
    Extended up, across;
    load_coordinate(&up, y, x);
    load_coordinate(&across, x, y);
    return arc(&up, &across);
}

double atan(double x) {
    return atan2(x, 1);
}

// Loads x, and the root of (1 - x)(1 + x). False if there is none.
static int load_sides(double x, Extended *side, Extended *other) {
    if (is_above_one(x)) return 0;
    ext_load(side, x);
    Extended sum = *other = *side;
    other->negative ^= 1;
    ext_add_whole(other, 1);
    ext_add_whole(&sum, 1);
    ext_multiply(other, &sum);
    other->negative = 0;
    ext_root(other);
    return 1;
}

double asin(double x) {
    Extended sine, cosine;
    return load_sides(x, &sine, &cosine) ? arc(&sine, &cosine) : is_nan(x) ? x : __nop_domain_error();
}

double acos(double x) {
    Extended sine, cosine;
    return load_sides(x, &cosine, &sine) ? arc(&sine, &cosine) : is_nan(x) ? x : __nop_domain_error();
}
