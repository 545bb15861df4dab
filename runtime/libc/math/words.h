// Whole numbers of several words, the lowest first, for the steps that need more than 64 bits.
#ifndef LIBC_MATH_WORDS_H
#define LIBC_MATH_WORDS_H

#include "extended.h"

// The product has two words more.
void __nop_multiply_words(uint32_t *product, const uint32_t *words, int count, uint64_t factor);

// Adds or subtracts, modulo 2^(32 * count).
void __nop_add_words(uint32_t *sum, const uint32_t *words, int count, uint32_t subtracts);
void __nop_negate_words(uint32_t *words, int count);

// The 64 bits from that position up. Beyond both ends there are zeros.
uint64_t __nop_bits_at(const uint32_t *words, int count, int position);

// Sets the magnitude of x to the number times 2^exponent.
void __nop_ext_from_words(Extended *x, const uint32_t *words, int count, int exponent);

#endif
