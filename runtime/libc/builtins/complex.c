// Complex products and quotients. As Annex G of C11 asks, a number with an infinite part is an infinity even
// if its other part is NaN, and stays one when it is multiplied by anything but zero.
#include <complex.h>
#include <math.h>

#include "libc/common.h"
#include "libc/math/bits.h"

typedef double complex Complex;

static int is_infinite(Complex z) {
    return isinf(__real__ z) || isinf(__imag__ z);
}

static int is_lost(Complex z) {
    return is_nan(__real__ z) && is_nan(__imag__ z);
}

// An infinity as a number of about size 1; or a finite number, with zeros in place of its NaNs.
static double tame_part(double part, int of_infinity) {
    return of_infinity || is_nan(part) ? __builtin_copysign(isinf(part) ? 1 : 0, part) : part;
}

static SHARED Complex tame(Complex z) {
    return CMPLX(tame_part(__real__ z, is_infinite(z)), tame_part(__imag__ z, is_infinite(z)));
}

static SHARED Complex plain_product(Complex z, Complex w) {
    double a = __real__ z, b = __imag__ z, c = __real__ w, d = __imag__ w;
    return CMPLX(a * c - b * d, a * d + b * c);
}

static SHARED Complex scale(Complex z, double factor) {
    return CMPLX(__real__ z * factor, __imag__ z * factor);
}

Complex __muldc3(double a, double b, double c, double d) {
    Complex z = CMPLX(a, b), w = CMPLX(c, d), product = plain_product(z, w);
    if (!is_lost(product)) return product;
    Complex tamed = plain_product(tame(z), tame(w));
    return is_infinite(z) || is_infinite(w) || is_infinite(tamed) ? scale(tamed, INFINITY) : product;
}

// The divisor is scaled by a power of two, so that its square stays in range.
Complex __divdc3(double a, double b, double c, double d) {
    int field = exponent_field(magnitude_bits(c) > magnitude_bits(d) ? c : d);
    if (field > 2 * DOUBLE_BIAS - 1) field = 2 * DOUBLE_BIAS - 1;
    double factor = double_of((uint64_t)(2 * DOUBLE_BIAS - field) << DOUBLE_FRACTION);
    Complex z = CMPLX(a, b), conjugate = CMPLX(c, -d), w = scale(conjugate, factor),
            product = plain_product(z, w);
    double norm = __real__ w * __real__ w + __imag__ w * __imag__ w;
    Complex quotient = scale(CMPLX(__real__ product / norm, __imag__ product / norm), factor);
    if (!is_lost(quotient)) return quotient;
    if (is_zero(c) && is_zero(d)) return scale(z, __builtin_copysign(INFINITY, c));
    if (is_infinite(z) && is_finite(c) && is_finite(d)) return scale(plain_product(tame(z), w), INFINITY);
    if (is_infinite(conjugate) && is_finite(a) && is_finite(b))
        return scale(plain_product(z, tame(conjugate)), 0);
    return quotient;
}

// The first is only called when the plain product, which clang computes in place, is two NaNs.
float complex __mulsc3(float a, float b, float c, float d) {
    return (float complex)__muldc3(a, b, c, d);
}

float complex __divsc3(float a, float b, float c, float d) {
    return (float complex)__divdc3(a, b, c, d);
}
