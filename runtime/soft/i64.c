// 64-bit division and roots, built on the machine's division of words.
#include "soft.h"

// One digit of long division in base 2^16: of (*rest * 2^16 + next) / divisor, where *rest < divisor.
static inline uint32_t next_digit(uint32_t *rest, uint32_t next, uint32_t divisor) {
    uint32_t digit = *rest / (divisor >> 16), taken = digit * (divisor & 0xffff);
    uint32_t left = *rest % (divisor >> 16) << 16 | next;
    // The estimate is too large by 2 at most. Adding the divisor to a negative remainder shows as a carry.
    *rest = left - taken;
    for (int is_negative = left < taken; is_negative; digit--) is_negative = (*rest += divisor) >= divisor;
    return digit;
}

__attribute__((noinline)) uint32_t __nop_divide_to_word(uint64_t dividend, uint32_t divisor) {
    uint32_t rest = (uint32_t)(dividend >> 32), upper = next_digit(&rest, (uint32_t)dividend >> 16, divisor);
    return upper << 16 | next_digit(&rest, dividend & 0xffff, divisor);
}

uint64_t __nop_short_root(uint64_t number) {
    enum { LOWER_BITS = 13 };
    // Newton's method, from a tangent, which lies above the root by less than a sixteenth.
    uint32_t top = (uint32_t)(number >> 2 * LOWER_BITS), root = top / 92682 + 23171;
    root = (root + top / root) / 2;
    root = (root + top / root) / 2;
    if (top / root < root) root--;
    uint32_t rest = (top - root * root) << LOWER_BITS | ((uint32_t)number >> LOWER_BITS) % (1 << LOWER_BITS);
    root = (root << LOWER_BITS) + rest / (2 * root);
    rest = (uint32_t)number - root * root;
    if ((int32_t)rest < 0) rest += 2 * --root + 1;
    return (uint64_t)rest << 32 | root;
}

// Long division in base 2^16, for a divisor of one such digit.
static inline uint64_t divide_short(uint32_t high, uint32_t low, uint32_t divisor) {
    uint32_t top = high / divisor;
    uint32_t middle = high % divisor << 16 | low >> 16;
    uint32_t bottom = middle % divisor << 16 | (low & 0xffff);
    return (uint64_t)top << 32 | middle / divisor << 16 | bottom / divisor;
}

// For least size.
static inline uint64_t divide_by_bits(uint64_t a, uint64_t b) {
    int steps = __builtin_clzll(b) - __builtin_clzll(a);
    uint64_t quotient = 0;
    for (b <<= steps; steps >= 0; steps--, b >>= 1) {
        quotient += quotient;
        if (a >= b) {
            a -= b;
            quotient |= 1;
        }
    }
    return quotient;
}

static inline uint64_t divide_by_word(uint32_t high, uint32_t low, uint32_t divisor) {
    int zeros = __builtin_clz(divisor);
    uint64_t rest = (uint64_t)(high % divisor) << 32 | low;
    return (uint64_t)(high / divisor) << 32 | __nop_divide_to_word(rest << zeros, divisor << zeros);
}

// The divisor's leading 32 bits give a quotient that is right or too large by 1.
static inline uint32_t divide_by_long(uint64_t a, uint64_t b) {
    int zeros = __builtin_clz((uint32_t)(b >> 32));
    uint32_t quotient = (__nop_divide_to_word(a >> 1, (uint32_t)(b << zeros >> 32)) >> (31 - zeros)) - 1;
    return quotient + (a - quotient * b >= b);
}

__attribute__((noinline)) uint64_t __nop_i64_div_u(uint64_t a, uint64_t b) {
    if ((a | b) >> 32 == 0) return (uint32_t)a / (uint32_t)b;
    if (b >> 16 == 0) return divide_short((uint32_t)(a >> 32), (uint32_t)a, (uint32_t)b);
    if (a < b) return 0;
    if (__nop_compact()) return divide_by_bits(a, b);
    return b >> 32 ? divide_by_long(a, b) : divide_by_word((uint32_t)(a >> 32), (uint32_t)a, (uint32_t)b);
}

uint64_t __nop_i64_div_s(uint64_t a, uint64_t b) {
    uint64_t quotient = __nop_i64_div_u(a >> 63 ? -a : a, b >> 63 ? -b : b);
    return (a ^ b) >> 63 ? -quotient : quotient;
}

uint64_t __nop_i64_rem_u(uint64_t a, uint64_t b) {
    return a - __nop_i64_div_u(a, b) * b;
}

uint64_t __nop_i64_rem_s(uint64_t a, uint64_t b) {
    return a - __nop_i64_div_s(a, b) * b;
}
