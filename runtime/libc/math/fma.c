// x * y + z with one rounding.
#include <math.h>

#include "extended.h"
#include "libc/builtins/huge.h"

// The sum is exact but for a sticky bit. Both terms have at least 20 zeros at the end, so that a shift loses
// bits only when they are too far apart to cancel. No argument is zero, infinite or NaN.
static void sum_exactly(Extended *result, double x, double y, double z) {
    Extended a, b, c;
    ext_load(&a, x);
    ext_load(&b, y);
    ext_load(&c, z);
    int product_exponent = a.exponent + b.exponent + 2, addend_exponent = c.exponent - 62;
    int exponent = product_exponent > addend_exponent ? product_exponent : addend_exponent;
    Huge product =
        __nop_huge_shift_sticky((Huge)a.significand * b.significand >> 2, exponent - product_exponent);
    Huge addend = __nop_huge_shift_sticky((Huge)c.significand << 62, exponent - addend_exponent),
         sum = product + addend;
    result->negative = a.negative ^ b.negative;
    if (result->negative != c.negative) {
        sum = product < addend ? addend - product : product - addend;
        result->negative = sum && result->negative ^ (product < addend);
    }
    uint64_t significand = __nop_huge_narrow(sum, &exponent);
    ext_set(result, significand, exponent);
}

static int is_ordinary(double x) {
    return is_finite(x) && !is_zero(x);
}

// Where an argument is zero, infinite or NaN, one rounding is all that there is.
static double sum_plainly(double x, double y, double z) {
    return !is_ordinary(x) || !is_ordinary(y) ? x * y + z : is_zero(z) ? x * y : z;
}

double fma(double x, double y, double z) {
    if (!is_ordinary(x) || !is_ordinary(y) || !is_ordinary(z)) return sum_plainly(x, y, z);
    Extended sum;
    sum_exactly(&sum, x, y, z);
    return ext_round(&sum);
}

float fmaf(float x, float y, float z) {
    if (!is_ordinary(x) || !is_ordinary(y) || !is_ordinary(z)) return (float)sum_plainly(x, y, z);
    Extended sum;
    sum_exactly(&sum, x, y, z);
    return nearest_float(sum.negative, sum.exponent, sum.significand);
}
