// What exponentials and logarithms share.
#ifndef LIBC_MATH_EXPONENTIAL_H
#define LIBC_MATH_EXPONENTIAL_H

#include "words.h"

// log2(e), times 2^LOG2_E_POINT.
enum { LOG2_E_WORDS = 3, LOG2_E_POINT = 93 };
extern const uint32_t __nop_log2_e[LOG2_E_WORDS];

extern const Extended __nop_ln_2;

// x = 2^(x * words / 2^point), for up to LONGEST_FACTOR words. A vast power is cut down to one beyond every
// range.
enum { LONGEST_FACTOR = 5 };
void __nop_exp2_of_product(Extended *x, const uint32_t *words, int count, int point);

#endif
