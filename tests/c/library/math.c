// Prints each function's name, arguments and result, and errno. The results need only be near the host's.
// Usage: math [ROUNDS]
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "operands.h"

#define ENTRY(name) \
    { #name, name }

static const struct {
    const char *name;
    double (*function)(double);
} unary[] = {ENTRY(exp),   ENTRY(exp2),  ENTRY(expm1), ENTRY(log),  ENTRY(log2),   ENTRY(log10),
             ENTRY(log1p), ENTRY(cbrt),  ENTRY(sin),   ENTRY(cos),  ENTRY(tan),    ENTRY(asin),
             ENTRY(acos),  ENTRY(atan),  ENTRY(sinh),  ENTRY(cosh), ENTRY(tanh),   ENTRY(asinh),
             ENTRY(acosh), ENTRY(atanh), ENTRY(erf),   ENTRY(erfc), ENTRY(tgamma), ENTRY(lgamma)};

// C leaves it open whether an underflow sets errno.
static void show(double result) {
    int number = errno == ERANGE && fabs(result) < 0x1p-1022 ? 0 : errno;
    printf("%a %d\n", result, number);
}

#define SHOW(call) (errno = 0, show(call))

static void try_pair(double x, double y) {
    printf("pow(%a,%a) ", x, y), SHOW(pow(x, y));
    printf("atan2(%a,%a) ", x, y), SHOW(atan2(x, y));
    printf("hypot(%a,%a) ", x, y), SHOW(hypot(x, y));
}

static void try(double x, double y) {
    for (size_t i = 0; i < sizeof unary / sizeof *unary; i++)
        printf("%s(%a) ", unary[i].name, x), SHOW(unary[i].function(x));
    try_pair(x, y);
}

static double random_up_to(int power) {
    return ldexp((double)(int64_t)(random_integer() | 1ULL << 62), power - 63);
}

int main(int argc, char **argv) {
    static const double special[] = {0,    -0., 1,    -1,     0.5,      -3,        2,
                                     M_PI, 710, -745, 1e-310, INFINITY, -INFINITY, NAN};
    enum { SPECIAL = sizeof special / sizeof *special };
    for (int i = 0; i < SPECIAL; i++) {
        try(special[i], 3);
        for (int k = 0; k < SPECIAL; k++) try_pair(special[i], special[k]);
    }
    for (int i = 0, rounds = argc > 1 ? atoi(argv[1]) : 150; i < rounds; i++) {
        double x = i % 7 == 6 ? random_double() : random_up_to(i % 10 ? i % 10 - 4 : i % 150 / 2 - 30);
        try(x, random_up_to(3));
        x = 1 + random_up_to(-(i % 50));
        try_pair(x, random_up_to(i % 50 + 9));
    }
    for (volatile int n = 0; n <= 22; n++) {
        double exact[] = {pow(10, n), pow(-3, n), log10(pow(10, n)), log2(exp2(n)), hypot(3 * n, 4 * n)};
        for (size_t i = 0; i < sizeof exact / sizeof *exact; i++) printf("exact %a 0\n", exact[i]);
    }
    return 0;
}
