// The functions of math.h whose results are exact or correctly rounded, and those of complex.h to 12 digits.
#include <fenv.h>
#include <float.h>
#include <tgmath.h>

#include "operands.h"
#include "show.h"

static __attribute__((noinline)) void show(double x) {
    printf("%a ", isnan(x) ? NAN : x);
}

static void try(double x, double y, double z) {
    int quotient = 0;
    float u = (float)x, v = (float)y;
    show(fma(x, y, z)), show(fma(x, y, -(x * y))), show(fma(u, v, (float)z)), show(fma(u, v, -(u * v)));
    show(remainder(x, y)), show(remquo(u, v, &quotient)), show(quotient % 8), show(fdim(x, y));
    show(nextafter(x, y)), show(nextafter(u, v)), show(nexttoward(u, y)), show(logb(x)),
        show(scalbln(x, -1050));
    show(round(x)), show(round(u)), show(nearbyint(x)), show(fmod(u, v));
    if (fabs(x) < 1e9) printf("%ld %ld %lld ", lround(x), lrint(u), llrint(x));
    printf("%d\n", isnan(x) ? 0 : ilogb(x));
}

static void errors(void) {
    volatile float large = 1e30F, minus = -1, zero = 0;
    SHOW_ERRNO(isnan(sqrt(minus))), SHOW_ERRNO(isinf(exp(large))), SHOW_ERRNO(isinf(exp(100 + zero))),
        SHOW_ERRNO(exp(-200 + zero) == 0);
    SHOW_ERRNO(isinf(pow(large, 2.F))), SHOW_ERRNO(isnan(fmod(large, zero))),
        SHOW_ERRNO(isinf(ldexp(large, 99)));
    SHOW_ERRNO(isinf(nextafter(DBL_MAX + zero, INFINITY))), SHOW_ERRNO(isnan(remainder(large, zero))),
        SHOW_ERRNO(isinf(log(zero)));
    SHOW(math_errhandling & MATH_ERRNO), SHOW(fegetround() == FE_TONEAREST),
        SHOW(feclearexcept(FE_ALL_EXCEPT)), SHOW(FLT_ROUNDS);
    volatile long double one = 1;
    SHOW(one + LDBL_EPSILON > one), SHOW(one + LDBL_EPSILON / 2 > one), SHOW(isinf(LDBL_MAX * one * 2)),
        SHOW(LDBL_TRUE_MIN * one > 0);
    SHOW(sqrt(4 * one) + pow(one, 3) + floor(one / 2));
}

static void try_complex(double complex z) {
    double complex results[] = {exp(z),
                                log(z),
                                sqrt(z),
                                pow(z, 1.5 - I),
                                sin(z),
                                cos(z),
                                tan(z),
                                sinh(z),
                                cosh(z),
                                tanh(z),
                                asin(z),
                                acos(z),
                                atan(z),
                                asinh(z),
                                acosh(z),
                                atanh(z),
                                conj(z),
                                cproj(z),
                                CMPLX(fabs(z), carg(z))};
    for (size_t i = 0; i < sizeof results / sizeof *results; i++)
        printf("%.12g,%.12g ", creal(results[i]) + 0, cimag(results[i]) + 0);
    printf("%.5g\n", creal(sqrt((float complex)z)));
}

int main(void) {
    static const double special[] = {0,      -0.,     0.5,       -2.5, 3, 0x1.fffffffffffffp-2,
                                     5e-324, DBL_MAX, -INFINITY, NAN};
    enum { SPECIAL = sizeof special / sizeof *special };
    for (int i = 0; i < SPECIAL * SPECIAL; i++)
        try(special[i / SPECIAL], special[i % SPECIAL], special[i * 7 / 3 % SPECIAL]);
    for (int i = 0; i < 150; i++) {
        double x = random_double(), y = random_double();
        try(x, y, random_double());
    }
    errors();
    static const double parts[] = {0.3, -0.6, 2, -7, 0., -0.};
    for (int i = 0; i < 32; i++) try_complex(CMPLX(parts[i / 6], parts[i % 6]));
    return 0;
}
