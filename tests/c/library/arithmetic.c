// The software arithmetic as compiled code reaches it.
#include <math.h>
#include <stdio.h>

#include "operands.h"

// Machines differ in the sign of a new NaN.
static void show(double x) {
    printf("%a ", isnan(x) ? NAN : x);
}

static void integers(uint64_t a, uint64_t b) {
    printf("%llx %llx %lld %lld ", (unsigned long long)(a / b), (unsigned long long)(a % b),
           (long long)a / (long long)b, (long long)a % (long long)b);
    __int128 product = (__int128)(int64_t)a * b, quotient = product / ((__int128)b << a % 9 | 1);
    printf("%llx %llx ", (unsigned long long)(product >> b % 128), (unsigned long long)quotient);
    show((double)a), show((double)(int64_t)a), show((double)(int32_t)a), show((double)(uint32_t)a);
    show((float)a), show((float)(int64_t)a), show((float)(int32_t)a), show((float)(uint32_t)a);
}

static void reals(double x, double y) {
    float u = (float)x, v = (float)y;
    show(x + y), show(x - y), show(x * y), show(x / y), show(sqrt(x));
    show(u + v), show(u - v), show(u * v), show(u / v), show(sqrtf(u));
    show(floor(x)), show(ceil(x)), show(trunc(x)), show(rint(x)), show(round(x)), show(floorf(u)),
        show(rintf(u));
    printf("%d%d%d%d%d%d ", x<y, x <= y, x == y, u> v, u >= v, u != v);
    if (fabs(x) < 1e9) printf("%d %d %u ", (int)x, (int)u, (unsigned)fabs(x));
    if (fabs(x) < 1e18) printf("%lld %lld %llu ", (long long)x, (long long)u, (unsigned long long)fabs(x));
    int exponent;
    show(frexp(x, &exponent)), show(ldexp(y, exponent)), show(fmod(x, y)), show(modf(x, &y));

    volatile long double wide = x, small = exponent;
    show((double)wide), show((double)(small * small - small / 4 + 0.5L));
    printf("%d %d%d\n", (int)small, wide < small, wide == small);
}

int main(void) {
    for (int i = 0; i < 400; i++) {
        uint64_t a = random_integer(), b = random_integer() | 2;
        integers(a, b);
        double x = random_double();
        reals(x, random_double());
    }
    return 0;
}
