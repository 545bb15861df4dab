#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>

#include "operands.h"

static void integers(void) {
    printf("%d %i %u %x %X %o %c %s %% %5s|%-5s|%.2s\n", INT_MIN, -1, -1U, 0xbeefU, 0xbeefU, 8U, 'x', "text",
           "a", "b", "cde");
    printf("%hhd %hhu %hd %hu %ld %zu %td\n", 200, 300, 40000, 70000, -5L, sizeof(char), (ptrdiff_t)-3);
    printf("%lld %llu %" PRIx64 " %jd %llo\n", LLONG_MIN, ULLONG_MAX, UINT64_C(1) << 40, INTMAX_MAX,
           ULLONG_MAX);
    printf("[%*d] [%*d] [%.*d] [%.*d] [%3c] [%-3c]\n", 4, 1, -4, 2, 3, 3, -1, 4, 'a', 'b');
    printf("[%.0d] [%#.0o] [%#x] [%#o] [%p] [%p]\n", 0, 0U, 0U, 0U, NULL, (void *)0x1234);
    int count;
    printf("12345%n\n", &count);
    printf("%d\n", count);
    signed char tiny[2] = {-1, -1};
    short small[2] = {-1, -1};
    long long large = -1;
    intmax_t largest = -1;
    size_t size = 9;
    printf("%300d%hhn%hn%lln%jn%zn%c|%-3c|\n", 1, tiny, small, &large, &largest, &size, 0, 0);
    printf("%d %d %d %d %lld %jd %zu\n", tiny[0], tiny[1], small[0], small[1], large, largest, size);
    printf("%" PRIdLEAST8 " %" PRIxFAST64 " [%.3s] [%'d] [%y]\n", (int_least8_t)-3, (uint_fast64_t)-1,
           (char[]){'a', 'b', 'c'}, 1234);
    printf("%d\n", fprintf(stdin, "%d", 1));
}

static void limits(void) {
    char text[8];
    volatile size_t sizes[] = {0, 1, 4, 8};
    for (int i = 0; i < 4; i++) {
        strcpy(text, "old");
        int length = snprintf(text, sizes[i], "%d-%s", 123, "abc");
        printf("%d %s\n", length, text);
    }
    printf("%d\n", snprintf(NULL, 0, "%300d", 1));
}

static void reals(void) {
    static const double values[] = {0,       -0.,      0.5,    1.5,           2.5,       0.125, 9.5,
                                    99.95,   999999.5, 0.0001, 0.00009999995, 1e15,      1e23,  0x1.ff8p0,
                                    DBL_MAX, DBL_MIN,  5e-324, INFINITY,      -INFINITY, NAN};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        double x = values[i];
        printf("%f %.0f %.2f %e %.0e %g %.1G %#.0f %a %.1A %010.1f\n", x, x, x, x, x, x, x, x, x, x, x);
    }
    printf("%.1080f\n%.800e\n", 5e-324, DBL_MIN);
    printf("%Lf %d %.10Le %Lg %Lg %Lf\n", 31.1L, 7, -1e-310L, 0.L, (long double)INFINITY, (long double)NAN);
}

static void random_format(char *format, const char *length, const char *letters) {
    *format++ = '%';
    for (const char *flag = "-+ #0"; *flag; flag++)
        if (random_word() % 4 == 0) *format++ = *flag;
    if (random_word() & 1) format += sprintf(format, "%d", (int)(1 + random_word() % 24));
    if (random_word() & 1) format += sprintf(format, ".%d", (int)(random_word() % 20));
    sprintf(format, "%s%c|\n", length, letters[random_word() % strlen(letters)]);
}

int main(void) {
    integers();
    limits();
    reals();
    for (int i = 0; i < 1000; i++) {
        char format[24];
        random_format(format, "ll", "diuxXo");
        printf(format, random_integer());
        random_format(format, "", "diuxXo");
        printf(format, (int)random_integer());
        random_format(format, "", "feEgGaA");
        printf(format, random_double());
    }
    return 0;
}
