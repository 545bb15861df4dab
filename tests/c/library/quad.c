// long double, beside the host's _Float128. Each line is a name and a result; those of "exact" must be equal.
#define _GNU_SOURCE
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "operands.h"

#ifdef __NOP__
typedef long double Quad;
#define NAME(name) name##l
#define strtof128 strtold
#define PRINT(format, letter, x) snprintf(text, sizeof text, format "L" letter, x)
#else
typedef _Float128 Quad;
#define NAME(name) name##f128
#define PRINT(format, letter, x) strfromf128(text, sizeof text, format letter, x)
#endif

static char text[200];

static __attribute__((noinline)) void show(const char *name, Quad x) {
    PRINT("%", "a", x != x ? NAN : x);
    printf("%s %s\n", name, text);
}

#define ENTRY(name) \
    { #name, NAME(name) }
#define EXACT(name) \
    { "exact", NAME(name) }

static const struct {
    const char *name;
    Quad (*function)(Quad);
} unary[] = {EXACT(sqrt), EXACT(floor), EXACT(ceil),  EXACT(rint),  EXACT(round), EXACT(logb),  ENTRY(exp),
             ENTRY(exp2), ENTRY(expm1), ENTRY(log),   ENTRY(log2),  ENTRY(log10), ENTRY(log1p), ENTRY(cbrt),
             ENTRY(sin),  ENTRY(cos),   ENTRY(tan),   ENTRY(asin),  ENTRY(acos),  ENTRY(atan),  ENTRY(sinh),
             ENTRY(cosh), ENTRY(tanh),  ENTRY(asinh), ENTRY(acosh), ENTRY(atanh)};

static const struct {
    const char *name;
    Quad (*function)(Quad, Quad);
} binary[] = {EXACT(fmod), EXACT(remainder), EXACT(nextafter), EXACT(fdim),
              ENTRY(pow),  ENTRY(atan2),     ENTRY(hypot)};

static void try(Quad x, Quad y) {
    for (size_t i = 0; i < sizeof unary / sizeof *unary; i++) show(unary[i].name, unary[i].function(x));
    for (size_t i = 0; i < sizeof binary / sizeof *binary; i++)
        show(binary[i].name, binary[i].function(x, y));
    int exponent;
    show("exact", NAME(fma)(x, y, -(x * y))), show("exact", NAME(fma)(x, y, x / 3));
    show("exact", NAME(frexp)(x, &exponent)), show("exact", NAME(ldexp)(y, -16400));
}

static void convert(const char *number) {
    errno = 0;
    Quad x = strtof128(number, NULL);
    printf("exact %d\n", errno);
    show("exact", x);
    PRINT("%.40", "g", x), printf("exact %s\n", text);
    PRINT("%.3", "a", x), printf("exact %s\n", text);
}

int main(int argc, char **argv) {
    static const char *const numbers[] = {"0.1",
                                          "-0",
                                          "12345678901234567890123456789012345678901234567890e-25",
                                          "1e-400",
                                          "1e5000",
                                          "1e-5000",
                                          "0x1.00000000000000000000000000008p0",
                                          "0x1.000000000000000000000000000081p0",
                                          "0x3p-16495",
                                          "-inf",
                                          "nan",
                                          "1.189731495357231765085759326628007e4932",
                                          "6.5e-4966"};
    int rounds = atoi(argv[argc - 1]), count = sizeof numbers / sizeof *numbers;
    for (int i = 0; i < (rounds ? count : count - 2); i++) convert(numbers[i]); // the last two take long
    static const double special[] = {0, -0., -1, 1, 1000, INFINITY, -INFINITY, NAN, -3};
    for (size_t i = 1; i < sizeof special / sizeof *special; i++) try(special[i - 1], special[i]);
    for (int i = 0; i < rounds; i++) {
        Quad x = (Quad)(int64_t)random_integer() / 7e18 * (1 << i % 6 * 2) / 4;
        try(x, (Quad)(int32_t)random_word() / 3e8);
    }
    return 0;
}
