// The functions for float and long double, by way of those for double.
#define _GNU_SOURCE
#include <errno.h>
#include <math.h>

#include "bits.h"

static __attribute__((noinline)) float to_float(double x) {
    float result = (float)x;
    uint32_t magnitude = bits_of_float(result) << 1;
    if ((!magnitude || magnitude == bits_of_float(INFINITY) << 1) && is_finite(x) && !is_zero(x))
        errno = ERANGE;
    return result;
}

// `parameters` is one of the macros below, which spell them for a given type.
#define FORWARD(name, parameters, arguments) \
    float name##f parameters(float) {        \
        return to_float(name arguments);     \
    }                                        \
    FORWARD_LONG(name, parameters, arguments)
#define FORWARD_LONG(name, parameters, arguments) \
    long double name##l parameters(long double) { \
        return name arguments;                    \
    }

#define ONE(Real) (Real x)
#define TWO(Real) (Real x, Real y)
#define THREE(Real) (Real x, Real y, Real z)
#define WITH_INT(Real) (Real x, int n)
#define WITH_LONG(Real) (Real x, long n)
#define WITH_PLACE(Real) (Real x, int *n)
#define TWO_WITH_PLACE(Real) (Real x, Real y, int *n)
#define TEXT(Real) (const char *text)

#define UNARY(name) FORWARD(name, ONE, (x))
#define BINARY(name) FORWARD(name, TWO, (x, y))
#define WHOLE(Type, name)         \
    Type name##f(float x) {       \
        return name(x);           \
    }                             \
    Type name##l(long double x) { \
        return name(x);           \
    }

UNARY(acos)
UNARY(acosh)
UNARY(asin)
UNARY(asinh)
UNARY(atan)
UNARY(atanh)
UNARY(cbrt)
UNARY(cos)
UNARY(cosh)
UNARY(erf)
UNARY(erfc)
UNARY(exp)
UNARY(exp2)
UNARY(expm1)
UNARY(lgamma)
UNARY(log)
UNARY(log10)
UNARY(log1p)
UNARY(log2)
UNARY(logb)
UNARY(round)
UNARY(sin)
UNARY(sinh)
UNARY(tan)
UNARY(tanh)
UNARY(tgamma)
BINARY(atan2)
BINARY(fdim)
BINARY(fmax)
BINARY(fmin)
BINARY(fmod)
BINARY(hypot)
BINARY(pow)
BINARY(remainder)
WHOLE(int, ilogb)
WHOLE(long, lrint)
WHOLE(long, lround)
WHOLE(long long, llrint)
WHOLE(long long, llround)
FORWARD(ldexp, WITH_INT, (x, n))
FORWARD(scalbn, WITH_INT, (x, n))
FORWARD(scalbln, WITH_LONG, (x, n))
FORWARD(frexp, WITH_PLACE, (x, n))
FORWARD(remquo, TWO_WITH_PLACE, (x, y, n))
FORWARD(nan, TEXT, (text))
UNARY(exp10)

// These have versions of their own for float.
FORWARD_LONG(ceil, ONE, (x))
FORWARD_LONG(fabs, ONE, (x))
FORWARD_LONG(floor, ONE, (x))
FORWARD_LONG(nearbyint, ONE, (x))
FORWARD_LONG(rint, ONE, (x))
FORWARD_LONG(sqrt, ONE, (x))
FORWARD_LONG(trunc, ONE, (x))
FORWARD_LONG(copysign, TWO, (x, y))
FORWARD_LONG(nextafter, TWO, (x, y))
FORWARD_LONG(fma, THREE, (x, y, z))

float modff(float x, float *whole) {
    double wide, fraction = modf(x, &wide);
    *whole = (float)wide;
    return (float)fraction;
}

long double modfl(long double x, long double *whole) {
    double narrow, fraction = modf(x, &narrow);
    *whole = narrow;
    return fraction;
}

float nextafterf(float x, float target) {
    return nexttowardf(x, target);
}

double nexttoward(double x, long double target) {
    return nextafter(x, target);
}

long double nexttowardl(long double x, long double target) {
    return nextafter(x, target);
}
