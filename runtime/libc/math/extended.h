// Numbers with a significand of 64 bits and an exponent that does not overflow. The functions of math.h work
// in these and round once, so that their results are nearly always the correctly rounded ones.
#ifndef LIBC_MATH_EXTENDED_H
#define LIBC_MATH_EXTENDED_H

#include "bits.h"

// significand * 2^exponent. The significand is 0 or has its top bit set.
typedef struct Extended {
    uint64_t significand;
    int exponent;
    uint32_t negative; // 0 or 1
} Extended;

// The functions change their first argument. Each is off by a few units in the last bit at most.
// The names that C reserves for the library are too long to calculate with.
#define ext_set __nop_ext_set
#define ext_load __nop_ext_load
#define ext_round __nop_ext_round
#define ext_add __nop_ext_add
#define ext_subtract __nop_ext_subtract
#define ext_add_whole __nop_ext_add_whole
#define ext_multiply __nop_ext_multiply
#define ext_divide __nop_ext_divide
#define ext_invert __nop_ext_invert
#define ext_root __nop_ext_root
#define ext_fraction __nop_ext_fraction
#define ext_times_series __nop_ext_times_series

// Normalises the significand, and leaves the sign.
void ext_set(Extended *x, uint64_t significand, int exponent);

// The value must be finite.
void ext_load(Extended *x, double value);

// Sets errno if the value is beyond a double's range.
double ext_round(const Extended *x);

void ext_add(Extended *x, const Extended *y);
void ext_subtract(Extended *x, const Extended *y);
void ext_add_whole(Extended *x, int n);
void ext_multiply(Extended *x, const Extended *y);
void ext_divide(Extended *x, const Extended *y);
void ext_invert(Extended *x);
void ext_root(Extended *x);

// Whether |x| < 2^power.
static inline int ext_is_below(const Extended *x, int power) {
    return !x->significand || x->exponent + 64 <= power;
}

// A Fraction is a number in [0, 1), times 2^64.
typedef uint64_t Fraction;

// Of the magnitude, which must be below 1.
Fraction ext_fraction(const Extended *x);

Fraction __nop_fraction_product(Fraction a, Fraction b);

// c[0] + c[stride] z + c[2 * stride] z^2 + ..., or with alternating signs.
typedef struct Series {
    const Fraction *coefficients;
    int stride, terms;
} Series;

Fraction __nop_sum_series(const Series *series, Fraction z, uint32_t alternates);

// x *= 1 + z * series(z), or with alternating signs 1 - z * series(-z).
void ext_times_series(Extended *x, const Series *series, Fraction z, uint32_t alternates);

// Both begin with that of 2.
extern const Fraction __nop_inverse_factorials[], __nop_inverses[];

// Exponentials and logarithms. The argument of the latter must be in their domain.
void __nop_ext_exp(Extended *x);
void __nop_ext_expm1(Extended *x);
void __nop_ext_exp_of_minus_square(Extended *x);
void __nop_ext_log(Extended *x);
void __nop_ext_log1p(Extended *x);
void __nop_ext_pow(Extended *x, const Extended *y); // of |x|

// sin(x + quarters * pi/2), for |x| <= pi/4.
void __nop_ext_sine(Extended *x, unsigned quarters);

extern const Extended __nop_half_pi;

// These set errno. The first gives NaN, and the second an infinity.
double __nop_domain_error(void);
double __nop_pole_error(uint32_t negative);

#endif
