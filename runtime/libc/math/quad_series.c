// The elementary functions of long double, by plain series in its own arithmetic: small, but slow.
//
// For a zero, an infinity or a NaN, and outside the domain, the function of double gives the result and
// errno.
#include <math.h>

#include "extended.h"
#include "libc/common.h"
#include "quad.h"

#define is_ordinary __nop_quad_is_ordinary
#define in_range __nop_quad_in_range

// The first has so few bits that its product with any exponent is exact.
#define LN2_HIGH 0x1.62e42fefa39ef35793c7673p-1L
#define LN2_LOW 0x1.f97b57a079a193394c5b16c5068cp-103L
#define HALF_PI 0x1.921fb54442d18469898cc51701b8p0L
#define HALF_PI_LOW 0x1.cd129024e088a67cc74020bbea64p-115L
#define LOG2_E 0x1.71547652b82fe1777d0ffda0d23ap0L
#define LOG10_E 0x1.bcb7b1526e50e32a6ab7555f5a68p-2L

// 1 + z/(first ...) (1 + z/(...) (1 + ...)), where each divisor is the next `step` whole numbers' product.
static SHARED Quad factorial_series(Quad z, int first, int step) {
    enum { LAST_FACTOR = 32 }; // enough for arguments below 1
    Quad sum = 1;
    for (int n = first + (LAST_FACTOR - first) / step * step; n >= first; n -= step)
        sum = 1 + sum * z / (step == 1 ? n : n * (n + 1));
    return sum;
}

// 1 + z/3 + z^2/5 + ..., for |z| <= 1/16
static SHARED Quad odd_series(Quad z) {
    Quad sum = 0;
    for (int odd = 57; odd > 0; odd -= 2) sum = sum * z + (Quad)1 / odd;
    return sum;
}

// e^x * 2^twos
static SHARED Quad scaled_exp(Quad x, long twos) {
    enum { FAR = 3 * QUAD_BIAS };
    x = fminl(fmaxl(x, -FAR), FAR);
    long whole = lrintl(x * LOG2_E);
    return scalblnl(factorial_series(x - whole * LN2_HIGH - whole * LN2_LOW, 1, 1), whole + twos);
}

Quad expl(Quad x) {
    return is_ordinary(x) ? scaled_exp(x, 0) : exp((double)x);
}

Quad exp2l(Quad x) {
    if (!is_ordinary(x)) return exp2((double)x);
    Quad whole, fraction = modfl(x, &whole);
    return scaled_exp(fraction / LOG2_E, (long)fminl(fmaxl(whole, -3 * QUAD_BIAS), 3 * QUAD_BIAS));
}

Quad expm1l(Quad x) {
    return fabsl(x) < 1 ? x * factorial_series(x, 2, 1) : x < -QUAD_FRACTION ? -1 : expl(x) - 1;
}

// log(1 + x) = 2 atanh(x / (2 + x)), for |x| < 1/2
static Quad small_log1p(Quad x) {
    Quad ratio = x / (2 + x);
    return x * (2 / (2 + x)) * odd_series(ratio * ratio);
}

// Of the significand, brought near 1.
static SHARED Quad log_of_significand(Quad x, int *twos) {
    x = frexpl(x, twos);
    if (x < M_SQRT1_2) {
        x += x;
        --*twos;
    }
    return small_log1p(x - 1);
}

// A negative number too small for a double must stay negative.
static double outside_logarithm(Quad x) {
    return log(x < 0 ? -1 : (double)x);
}

Quad logl(Quad x) {
    if (x < 0 || !is_ordinary(x)) return outside_logarithm(x);
    int twos;
    Quad rest = log_of_significand(x, &twos);
    return twos * LN2_HIGH + (rest + twos * LN2_LOW);
}

Quad log2l(Quad x) {
    if (x < 0 || !is_ordinary(x)) return outside_logarithm(x);
    int twos;
    Quad rest = log_of_significand(x, &twos);
    return twos + rest * LOG2_E;
}

Quad log10l(Quad x) {
    Quad result = logl(x) * LOG10_E, whole = rintl(result);
    return whole >= 0 && whole < 49 && __builtin_powil(10, (int)whole) == x ? whole
                                                                            : result; // 10^48 is exact
}

Quad log1pl(Quad x) {
    return fabsl(x) < 0.375 ? small_log1p(x) : logl(1 + x);
}

// Stands in for a number, as a double, where only its kind matters: its sign, its side of 1, and its parity.
static double kind_of(Quad x) {
    if (!is_ordinary(x) || fabsl(x) == 1) return (double)x;
    double size = fabsl(x) < 1 ? 0.5 : truncl(x) != x ? 1.5 : truncl(x / 2) != x / 2 ? 3 : 2;
    return x < 0 ? -size : size;
}

Quad powl(Quad x, Quad y) {
    enum { MOST_SQUARED = 64, FAR = 3 * QUAD_BIAS };
    double like = pow(kind_of(x), kind_of(y));
    if (!is_ordinary(x) || !is_ordinary(y) || is_nan(like) || fabsl(x) == 1) return like;
    if (y > 0 && y <= MOST_SQUARED && truncl(y) == y) return in_range(__builtin_powil(x, (int)y));
    int twos;
    Quad rest = log_of_significand(fabsl(x), &twos), whole = rintl(y * twos);
    if (fabsl(whole) > FAR) return copysignl(scaled_exp(whole, 0), like); // the rest cannot bring it back
    return copysignl(scaled_exp(y * rest + fmal(y, twos, -whole) / LOG2_E, (long)whole), like);
}

// Two steps of Newton's method from the root of a double.
Quad cbrtl(Quad x) {
    if (!is_ordinary(x)) return x;
    int eights = ilogbl(x) / 3;
    x = scalbnl(x, -3 * eights);
    Quad root = cbrt((double)x);
    for (int step = 0; step < 2; step++) root += (x / (root * root) - root) / 3;
    return scalbnl(root, eights);
}

Quad hypotl(Quad x, Quad y) {
    if (isinf(x) || isinf(y)) return INFINITY;
    if (!is_ordinary(x) || !is_ordinary(y)) return fabsl(x) + fabsl(y);
    Quad large = fmaxl(fabsl(x), fabsl(y)), scale = large > 0x1p8000L    ? 0x1p-9000L
                                                    : large < 0x1p-8000L ? 0x1p9000L
                                                                         : 1;
    x *= scale;
    y *= scale;
    return in_range(sqrtl(x * x + y * y) / scale);
}

// sin(x + quarters * pi/2). The 226 bits of pi/2 serve for arguments up to about 2^100.
static SHARED Quad shifted_sine(Quad x, unsigned quarters) {
    if (!is_ordinary(x)) return quarters ? cos((double)x) : sin((double)x);
    if (fabsl(x) > 0x1p108L) x = fmodl(x, 4 * HALF_PI);
    Quad count = rintl(x / HALF_PI), rest = fmal(-count, HALF_PI_LOW, fmal(-count, HALF_PI, x));
    quarters += (unsigned)(int)fmodl(count, 4);
    Quad result =
        quarters & 1 ? factorial_series(-rest * rest, 1, 2) : rest * factorial_series(-rest * rest, 2, 2);
    return quarters & 2 ? -result : result;
}

Quad sinl(Quad x) {
    return shifted_sine(x, 0);
}

Quad cosl(Quad x) {
    return shifted_sine(x, 1);
}

Quad tanl(Quad x) {
    return sinl(x) / cosl(x);
}

// For t in [0, 1]. Halving the angle twice brings t below 1/4.
static Quad small_atan(Quad t) {
    Quad factor = 1;
    for (; t > 0.25; factor += factor) t /= 1 + sqrtl(1 + t * t);
    return factor * t * odd_series(-t * t);
}

Quad atan2l(Quad y, Quad x) {
    if (isunordered(x, y)) return NAN;
    Quad across = fabsl(x), up = fabsl(y);
    Quad angle = up == 0        ? 0
                 : up == across ? HALF_PI / 2
                 : up < across  ? small_atan(up / across)
                                : HALF_PI - small_atan(across / up);
    return copysignl(signbit(x) ? 2 * HALF_PI - angle : angle, y);
}

Quad atanl(Quad x) {
    return atan2l(x, 1);
}

Quad asinl(Quad x) {
    return atan2l(x, sqrtl((1 - x) * (1 + x)));
}

Quad acosl(Quad x) {
    return atan2l(sqrtl((1 - x) * (1 + x)), x);
}

Quad sinhl(Quad x) {
    if (!is_ordinary(x) || fabsl(x) < 1) return isinf(x) ? x : x * factorial_series(x * x, 2, 2);
    Quad half = scaled_exp(fabsl(x), -1);
    return copysignl(half - 0.25 / half, x);
}

Quad coshl(Quad x) {
    if (!is_ordinary(x)) return cosh((double)x);
    Quad half = scaled_exp(fabsl(x), -1);
    return half + 0.25 / half;
}

Quad tanhl(Quad x) {
    if (fabsl(x) > QUAD_FRACTION) return copysignl(1, x);
    Quad grown = expm1l(2 * fabsl(x));
    return copysignl(grown / (grown + 2), x);
}

Quad asinhl(Quad x) {
    Quad a = fabsl(x);
    return copysignl(a > 0x1p60 ? logl(a) + 1 / LOG2_E : log1pl(a + a * a / (1 + sqrtl(1 + a * a))), x);
}

Quad acoshl(Quad x) {
    if (x < 1) return __nop_domain_error();
    return x > 0x1p60 ? logl(x) + 1 / LOG2_E : log1pl(x - 1 + sqrtl((x - 1) * (x + 1)));
}

Quad atanhl(Quad x) {
    Quad a = fabsl(x);
    if (a >= 1) return atanh(kind_of(x));
    return copysignl(log1pl(2 * a / (1 - a)) / 2, x);
}

// These have only the precision and the range of double.
#define AS_DOUBLE(name)         \
    Quad name##l(Quad x) {      \
        return name((double)x); \
    }

AS_DOUBLE(erf)
AS_DOUBLE(erfc)
AS_DOUBLE(lgamma)
AS_DOUBLE(tgamma)
