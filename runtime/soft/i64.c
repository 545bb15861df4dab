// 64-bit division.
#include "soft.h"

// Long division in base 2^16, for a divisor of one such digit.
static inline uint64_t divide_short(uint32_t high, uint32_t low, uint32_t divisor) {
    uint32_t top = high / divisor;
    uint32_t middle = high % divisor << 16 | low >> 16;
    uint32_t bottom = middle % divisor << 16 | (low & 0xffff);
    return (uint64_t)top << 32 | middle / divisor << 16 | bottom / divisor;
}

uint64_t __nop_i64_div_u(uint64_t a, uint64_t b) {
    if ((a | b) >> 32 == 0) return (uint32_t)a / (uint32_t)b;
    if (b >> 16 == 0) return divide_short((uint32_t)(a >> 32), (uint32_t)a, (uint32_t)b);
    if (a < b) return 0;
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
