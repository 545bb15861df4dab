#include "real.h"

Wide __nop_wide_sum(double a, double b) {
    double sum = a + b, b_part = sum - a;
    return (Wide){sum, (a - (sum - b_part)) + (b - b_part)};
}

// Rounded to 26 bits, so that products of the halves are exact.
static double upper_half(double x) {
    return double_of((bits_of(x) + (1 << 26)) & ~((1ULL << 27) - 1));
}

Wide __nop_wide_product(double a, double b) {
    double a_high = upper_half(a), a_low = a - a_high, b_high = upper_half(b), b_low = b - b_high;
    double product = a * b;
    return (Wide){product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low};
}

double __nop_factorial_series(double x, int first, int step, int last) {
    static const double inverses[] = {1,
                                      1,
                                      1 / 2.,
                                      1 / 6.,
                                      1 / 24.,
                                      1 / 120.,
                                      1 / 720.,
                                      1 / 5040.,
                                      1 / 40320.,
                                      1 / 362880.,
                                      1 / 3628800.,
                                      1 / 39916800.,
                                      1 / 479001600.,
                                      1 / 6227020800.,
                                      1 / 87178291200.,
                                      1 / 1307674368000.,
                                      1 / 20922789888000.,
                                      1 / 355687428096000.,
                                      1 / 6402373705728000.};
    double sum = inverses[last];
    while ((last -= step) >= first) sum = sum * x + inverses[last];
    return sum;
}

double __nop_odd_series(double x, int terms) {
    static const double inverses[] = {1 / 3.,  1 / 5.,  1 / 7.,  1 / 9.,  1 / 11., 1 / 13.,
                                      1 / 15., 1 / 17., 1 / 19., 1 / 21., 1 / 23., 1 / 25.};
    double sum = inverses[--terms];
    while (terms--) sum = sum * x + inverses[terms];
    return sum;
}
