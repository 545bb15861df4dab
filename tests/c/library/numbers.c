#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "operands.h"

static void read_integer(const char *text, int base) {
    char *end;
    errno = 0;
    long long value = strtoll(text, &end, base);
    printf("%lld %d %d, ", value, (int)(end - text), errno == ERANGE);
    errno = 0;
    unsigned long long other = strtoull(text, &end, base);
    printf("%llu %d %d\n", other, (int)(end - text), errno == ERANGE);
}

static void read_real(const char *text) {
    char *end;
    double value = strtod(text, &end);
    printf("%a %d %a\n", value, (int)(end - text), strtof(text, NULL));
}

int main(void) {
    static const char *const integers[] = {"",
                                           "-",
                                           " \t+12x",
                                           "0x",
                                           "0x1F",
                                           "-0X1f",
                                           "017",
                                           "08",
                                           "zZ",
                                           "101",
                                           "9223372036854775807",
                                           "9223372036854775808",
                                           "-9223372036854775808",
                                           "-9223372036854775809",
                                           "18446744073709551615",
                                           "18446744073709551616",
                                           "-99999999999999999999999"};
    static const int bases[] = {0, 2, 8, 10, 16, 36};
    for (size_t i = 0; i < sizeof integers / sizeof *integers; i++)
        for (int k = 0; k < 6; k++) read_integer(integers[i], bases[k]);
    printf("%d %ld %lld %ld %lu\n", atoi(" -42x"), atol("+7"), atoll("5000000000"),
           strtol("-80000000", NULL, 16), strtoul("4294967295", NULL, 0));

    static const char *const reals[] = {"",
                                        ".",
                                        "-.e1",
                                        "-0",
                                        " .5x",
                                        "5.e",
                                        "1e+",
                                        "1.2.3",
                                        "0x",
                                        "0x.8p1",
                                        "0x1.00000000000008p0",
                                        "0x1.000000000000080001p0",
                                        "0x123456789abcdef012p-4",
                                        "INF",
                                        "-infinity",
                                        "infin",
                                        "nan",
                                        "1e23",
                                        "9007199254740993",
                                        "9007199254740993.0000000000001",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "1e999999999999",
                                        "1e-99999",
                                        "0e999",
                                        "16777217.00000000000000001",
                                        "0.000000000000000000000000000001e30"};
    for (size_t i = 0; i < sizeof reals / sizeof *reals; i++) read_real(reals[i]);
    for (int i = 0; i < 500; i++) {
        static char text[1000];
        int digits = i % 100 ? (int)(random_word() % 22) : 900;
        sprintf(text, "%.*e", digits, random_double());
        read_real(text);
    }
    errno = 0;
    printf("%g", atof("1e400"));
    printf(" %d\n", errno == ERANGE);
    return 0;
}
