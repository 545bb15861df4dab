// What the compiler calls for the types and operations that the machine lacks.
#include <complex.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "operands.h"
#include "show.h"

typedef unsigned __int128 Huge;

#ifdef __NOP__
typedef __fp16 Half;
typedef long double Quad;
#else
typedef _Float16 Half;
typedef __float128 Quad;
#endif

static void show_real(double x) {
    printf("%a ", isnan(x) ? NAN : x);
}

static void show_huge(Huge n) {
    printf("%llx:%llx ", (unsigned long long)(n >> 64), (unsigned long long)n);
}

static void show_quad(Quad x) {
    Huge bits;
    memcpy(&bits, &x, sizeof bits);
    show_huge(bits << 1 > (Huge)0x7fff << 113 ? 1 : bits);
}

static void conversions(void) {
    uint64_t high = random_integer(), low = random_integer();
    Huge n = ((Huge)high << 64 | low) >> random_word() % 100;
    double x = random_double(), whole = ldexp((double)(int64_t)(low | 1), (int)(random_word() % 126) - 63);
    show_real((double)n), show_real((float)n), show_real((double)-(__int128)n),
        show_real((float)-(__int128)n);
    show_huge((Huge)(__int128)whole), show_huge((Huge)fabs(whole)), show_huge((Huge)(__int128)(float)whole);
    __int128 product;
    printf("%d ", __builtin_mul_overflow((__int128)n, (__int128)(int64_t)random_integer(), &product));
    volatile Half half = (Half)ldexp(whole, -ilogb(whole) + (int)(random_word() % 46) - 28),
                  other = (Half)(float)x;
    show_real(half), show_real(other);

    volatile Quad a = (Quad)(__int128)n, b = (Quad)x / 3, quarter = (Quad)(n >> 2), word = (int64_t)n;
    show_quad(a), show_quad(b), show_quad(a + b), show_quad(a - b), show_quad(a * b);
    show_real((double)b), show_real((float)a), show_huge((Huge)(__int128)quarter);
    printf("%d %lld\n", a < b, (long long)word);
}

static void show_complex(double complex z) {
    if (isinf(creal(z)) || isinf(cimag(z)))
        printf("infinite ");
    else if (isnan(creal(z)) || isnan(cimag(z)))
        printf("nan ");
    else
        printf("%.12g,%.12g ", creal(z) + 0, cimag(z) + 0);
}

static void complex_arithmetic(void) {
    volatile double complex values[] = {
        0, 2, 3 - 4 * I, CMPLX(INFINITY, NAN), CMPLX(1, -INFINITY), CMPLX(NAN, 1), CMPLX(1e150, 2e150)};
    enum { COUNT = sizeof values / sizeof *values };
    for (int i = 0; i < COUNT * COUNT; i++) {
        double complex z = values[i / COUNT], w = values[i % COUNT];
        show_complex(z * w), show_complex(z / w), show_complex(1e100 * z / (1e100 * w));
        if (i / COUNT < 3 && i % COUNT < 3)
            printf("%g", cimagf((float complex)z * (float complex)w / (float complex)(w + I)) + 0);
        putchar('\n');
    }
}

static void atomics(void) {
    typedef struct {
        int words[5];
    } Large;
    static _Atomic Large large;
    static _Atomic Huge huge;
    Large first = {{1, 2, 3, 4, 5}}, second = {{6}};
    atomic_store(&large, first);
    SHOW(atomic_compare_exchange_strong(&large, &second, second)), SHOW(second.words[4]);
    second.words[0] = 9;
    SHOW(atomic_compare_exchange_strong(&large, &first, second));
    first = atomic_exchange(&large, first);
    SHOW(first.words[0]);
    huge = UINT64_MAX;
    show_huge(atomic_fetch_add(&huge, 1)), huge *= 3, show_huge(atomic_fetch_xor(&huge, 5)), show_huge(huge);
    atomic_flag flag = ATOMIC_FLAG_INIT;
    SHOW((atomic_flag_test_and_set)(&flag)), SHOW(atomic_flag_test_and_set(&flag));
}

static void handler(void) {
    puts("handler");
}

static __attribute__((destructor)) void destructor(void) {
    puts("destructor");
}

static __attribute__((destructor(200))) void late_destructor(void) {
    puts("late destructor");
}

int main(void) {
    atexit(handler);
    for (int i = 0; i < 100; i++) conversions();
    complex_arithmetic();
    for (volatile int n = -5; n < 40; n += 4)
        show_real(__builtin_powi(1.1, n)), show_real(__builtin_powif(-1.5F, n));
    atomics();
    return 0;
}
