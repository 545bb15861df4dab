// The float and long double functions, by way of double.
#include <math.h>

// Else the compiler would see through the conversions, and make each function call itself.
#define PLAIN __attribute__((no_builtin))

#define UNARY(name)                    \
    PLAIN float name##f(float x) {     \
        return (float)name((double)x); \
    }
#define BINARY(name)                              \
    PLAIN float name##f(float x, float y) {       \
        return (float)name((double)x, (double)y); \
    }
#define SCALING(name)                            \
    PLAIN float name##f(float x, int exponent) { \
        return (float)name((double)x, exponent); \
    }
#define WHOLE(Type, name)         \
    PLAIN Type name##f(float x) { \
        return name((double)x);   \
    }

UNARY(acos)
UNARY(acosh)
UNARY(asin)
UNARY(asinh)
UNARY(atan)
UNARY(atanh)
UNARY(cbrt)
UNARY(ceil)
UNARY(cos)
UNARY(cosh)
UNARY(exp)
UNARY(exp2)
UNARY(expm1)
UNARY(fabs)
UNARY(floor)
UNARY(log)
UNARY(log10)
UNARY(log1p)
UNARY(log2)
UNARY(nearbyint)
UNARY(rint)
UNARY(round)
UNARY(sin)
UNARY(sinh)
UNARY(sqrt)
UNARY(tan)
UNARY(tanh)
UNARY(trunc)
BINARY(atan2)
BINARY(copysign)
BINARY(fmax)
BINARY(fmin)
BINARY(fmod)
BINARY(hypot)
BINARY(pow)
SCALING(ldexp)
SCALING(scalbn)
WHOLE(long, lrint)
WHOLE(long, lround)
WHOLE(long long, llround)

PLAIN float frexpf(float x, int *exponent) {
    return (float)frexp((double)x, exponent);
}

PLAIN float modff(float x, float *whole) {
    double wide, fraction = modf(x, &wide);
    *whole = (float)wide;
    return (float)fraction;
}

long double fabsl(long double x) {
    return __builtin_fabsl(x);
}

PLAIN long double sqrtl(long double x) {
    return sqrt((double)x);
}
