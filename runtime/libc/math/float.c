// The functions for float, by way of those for double.
#define _GNU_SOURCE
#include <errno.h>
#include <math.h>

#include "bits.h"
#include "libc/common.h"

static SHARED float to_float(double x) {
    float result = (float)x;
    uint32_t magnitude = bits_of_float(result) << 1;
    if ((!magnitude || magnitude == bits_of_float(INFINITY) << 1) && is_finite(x) && !is_zero(x))
        errno = ERANGE;
    return result;
}

#define UNARY(name)                       \
    float name##f(float x) {              \
        return to_float(name((double)x)); \
    }
#define BINARY(name)                                 \
    float name##f(float x, float y) {                \
        return to_float(name((double)x, (double)y)); \
    }
#define WITH(name, Second)                   \
    float name##f(float x, Second n) {       \
        return to_float(name((double)x, n)); \
    }
#define WHOLE(Type, name)       \
    Type name##f(float x) {     \
        return name((double)x); \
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
UNARY(exp10)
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
WITH(frexp, int *)
WITH(ldexp, int)
WITH(scalbn, int)
WITH(scalbln, long)
WHOLE(int, ilogb)
WHOLE(long, lrint)
WHOLE(long, lround)
WHOLE(long long, llrint)
WHOLE(long long, llround)

float remquof(float x, float y, int *quotient) {
    return (float)remquo((double)x, (double)y, quotient);
}

float nanf(const char *payload) {
    return (float)nan(payload);
}

float modff(float x, float *whole) {
    double wide, fraction = modf(x, &wide);
    *whole = (float)wide;
    return (float)fraction;
}
