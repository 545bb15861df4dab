#include "words.h"

#include "libc/common.h"

void __nop_multiply_words(uint32_t *product, const uint32_t *words, int count, uint64_t factor) {
    for (int row = 0; row < 2; row++, factor >>= 32) {
        uint32_t carry = 0;
        for (int i = 0; i < count; i++) {
            uint64_t sum = (uint64_t)words[i] * (uint32_t)factor + carry + (row ? product[row + i] : 0);
            product[row + i] = (uint32_t)sum;
            carry = high_word(sum);
        }
        product[row + count] = carry;
    }
}

// Subtracting is adding the complement, and 1.
void __nop_add_words(uint32_t *sum, const uint32_t *words, int count, uint32_t subtracts) {
    uint32_t carry = subtracts;
    for (int i = 0; i < count; i++) {
        uint64_t column = (uint64_t)sum[i] + (words[i] ^ -subtracts) + carry;
        sum[i] = (uint32_t)column;
        carry = high_word(column);
    }
}

void __nop_negate_words(uint32_t *words, int count) {
    for (uint32_t carry = 1; count--; words++) {
        *words = ~*words + carry;
        carry &= !*words;
    }
}

static SHARED uint32_t word_at(const uint32_t *words, int count, int index) {
    return index >= 0 && index < count ? words[index] : 0;
}

SHARED uint64_t __nop_bits_at(const uint32_t *words, int count, int position) {
    int index = position >> 5;
    uint32_t middle = word_at(words, count, index + 1), shift = position & 31;
    return join_words(__nop_right(middle, word_at(words, count, index + 2), shift),
                      __nop_right(word_at(words, count, index), middle, shift));
}

void __nop_ext_from_words(Extended *x, const uint32_t *words, int count, int exponent) {
    while (count > 1 && !words[count - 1]) count--;
    int position = 32 * (count - 1) + __nop_log2(words[count - 1]) - 63;
    x->significand = __nop_bits_at(words, count, position);
    x->exponent = exponent + position;
}
