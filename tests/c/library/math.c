// Prints each function's name, arguments and result. These need only be near the host's.
#include <math.h>
#include <stdio.h>

#include "operands.h"

#define ENTRY(name) \
    { #name, name }

static const struct {
    const char *name;
    double (*function)(double);
} unary[] = {ENTRY(exp),  ENTRY(exp2), ENTRY(expm1), ENTRY(log),   ENTRY(log2),  ENTRY(log10), ENTRY(log1p),
             ENTRY(cbrt), ENTRY(sin),  ENTRY(cos),   ENTRY(tan),   ENTRY(asin),  ENTRY(acos),  ENTRY(atan),
             ENTRY(sinh), ENTRY(cosh), ENTRY(tanh),  ENTRY(asinh), ENTRY(acosh), ENTRY(atanh)};

static void try(double x, double y) {
    for (size_t i = 0; i < sizeof unary / sizeof *unary; i++)
        printf("%s(%a) %a\n", unary[i].name, x, unary[i].function(x));
    printf("pow(%a,%a) %a\n", x, y, pow(x, y));
    printf("atan2(%a,%a) %a\n", x, y, atan2(x, y));
    printf("hypot(%a,%a) %a\n", x, y, hypot(x, y));
}

static double random_up_to(int power) {
    return ldexp((double)(int64_t)(random_integer() | 1ULL << 62), power - 63);
}

int main(void) {
    static const double special[] = {0,    -0., 1,    -1,     0.5,      -3,        2,
                                     M_PI, 710, -745, 1e-310, INFINITY, -INFINITY, NAN};
    enum { SPECIAL = sizeof special / sizeof *special };
    for (int i = 0; i < SPECIAL; i++) {
        try(special[i], 3);
        for (int k = 0; k < SPECIAL; k++) {
            double x = special[i], y = special[k];
            printf("pow(%a,%a) %a\natan2(%a,%a) %a\n", x, y, pow(x, y), x, y, atan2(x, y));
        }
    }
    for (int i = 0; i < 150; i++) {
        double x = random_up_to(i % 10 ? i % 10 - 4 : i / 2 - 30);
        try(x, random_up_to(3));
    }
    for (volatile int n = 0; n <= 22; n++)
        printf("exact %a\nexact %a\nexact %a\nexact %a\n", pow(10, n), pow(-3, n), log10(pow(10, n)),
               log2(exp2(n)));
    return 0;
}
