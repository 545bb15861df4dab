// Long whole numbers in decimal, with which printf and strtod convert floating-point values exactly.
#ifndef LIBC_STDLIB_DECIMAL_H
#define LIBC_STDLIB_DECIMAL_H

#include <stdint.h>

enum { LIMB_DIGITS = 4, LIMB = 10000 };

typedef struct Decimal {
    uint32_t *limbs; // the lowest first
    int count;       // 0 for zero
    int capacity;
} Decimal;

// number = number * factor + addend, both at most 400000.
void __nop_decimal_scale(Decimal *number, uint32_t factor, uint32_t addend);

// Multiplies by 2^power, or for a negative power by 5^-power: the same digits, with the point elsewhere.
// Only this heeds the capacity. If that is too small, as for an extreme long double, the number moves to the
// memory above the heap, so nothing may be allocated while it is in use.
void __nop_decimal_shift(Decimal *number, int power);

// The digit of 10^position, for any position.
int __nop_decimal_digit(const Decimal *number, int position);
int __nop_decimal_length(const Decimal *number);

// The position of the lowest digit that is not 0, from `position` up to at most `limit`.
int __nop_decimal_lowest(const Decimal *number, int position, int limit);

// Adds 10^position if the digits below it are more than half of that, or half with an odd digit above.
void __nop_decimal_round(Decimal *number, int position);

#endif
