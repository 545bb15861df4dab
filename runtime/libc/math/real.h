// A double as bits, and sums of two doubles for the steps that need more precision than one has.
#ifndef LIBC_REAL_H
#define LIBC_REAL_H

#include "bits.h"

typedef struct Wide {
    double high, low;
} Wide;

// Both are exact, short of overflow and underflow.
Wide __nop_wide_sum(double a, double b);
Wide __nop_wide_product(double a, double b);

// The sum of x^i / (first + step * i)! for the factorials up to `last`!.
double __nop_factorial_series(double x, int first, int step, int last);

// The sum of x^i / (3 + 2 * i) for i below `terms`, at most 12.
double __nop_odd_series(double x, int terms);

#endif
