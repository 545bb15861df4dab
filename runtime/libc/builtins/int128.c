// What the compiler calls for 128-bit integers, which it also uses to check 64-bit products for overflow.
#include "huge.h"

static inline Huge join(uint64_t high, uint64_t low) {
    return (Huge)high << 64 | low;
}

Huge __multi3(Huge a, Huge b) {
    uint64_t x = (uint64_t)a, y = (uint64_t)b;
    uint64_t low = (x & UINT32_MAX) * (y & UINT32_MAX);
    uint64_t first = (x >> 32) * (y & UINT32_MAX) + (low >> 32);
    uint64_t second = (x & UINT32_MAX) * (y >> 32) + (first & UINT32_MAX);
    uint64_t high = (x >> 32) * (y >> 32) + (first >> 32) + (second >> 32);
    return join(high + (uint64_t)(a >> 64) * y + x * (uint64_t)(b >> 64), second << 32 | (low & UINT32_MAX));
}

Huge __ashlti3(Huge a, int count) {
    uint64_t high = (uint64_t)(a >> 64), low = (uint64_t)a;
    if (count >= 64) return join(low << (count - 64), 0);
    return join(high << count | low >> 1 >> (63 - count), low << count);
}

Huge __lshrti3(Huge a, int count) {
    uint64_t high = (uint64_t)(a >> 64), low = (uint64_t)a;
    if (count >= 64) return high >> (count - 64);
    return join(high >> count, low >> count | high << 1 << (63 - count));
}

Huge __ashrti3(Huge a, int count) {
    return a >> 127 ? ~__lshrti3(~a, count) : __lshrti3(a, count);
}

Huge __udivti3(Huge a, Huge b) {
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a zero divisor is meant to fault
    if ((a | b) >> 64 == 0 || b == 0) return (uint64_t)a / (uint64_t)b;
    Huge rest = 0;
    for (int step = 0; step < 128; step++) {
        rest = rest << 1 | a >> 127;
        a <<= 1;
        if (rest >= b) {
            rest -= b;
            a |= 1;
        }
    }
    return a;
}

Huge __divti3(Huge a, Huge b) {
    Huge quotient = __udivti3(a >> 127 ? -a : a, b >> 127 ? -b : b);
    return (a ^ b) >> 127 ? -quotient : quotient;
}

Huge __umodti3(Huge a, Huge b) {
    return a - __udivti3(a, b) * b;
}

Huge __modti3(Huge a, Huge b) {
    return a - __divti3(a, b) * b;
}

Huge __nop_huge_shift_sticky(Huge value, int count) {
    if (count >= 128) return value != 0;
    return value >> count | (value >> count << count != value);
}

uint64_t __nop_huge_narrow(Huge value, int *exponent) {
    int excess = value >> 64 ? 64 - huge_leading_zeros(value) : 0;
    *exponent += excess;
    return (uint64_t)__nop_huge_shift_sticky(value, excess);
}

// A signed product, and whether it has wrapped.
#define CHECKED_PRODUCT(name, Signed, Unsigned)                                                  \
    Signed name(Signed a, Signed b, int *overflows) {                                            \
        Unsigned x = a < 0 ? -(Unsigned)a : (Unsigned)a, y = b < 0 ? -(Unsigned)b : (Unsigned)b; \
        Unsigned most = ((Unsigned)-1 >> 1) + ((a < 0) != (b < 0));                              \
        *overflows = y && x > most / y;                                                          \
        return (Signed)((Unsigned)a * (Unsigned)b);                                              \
    }

CHECKED_PRODUCT(__mulosi4, int32_t, uint32_t)
CHECKED_PRODUCT(__mulodi4, int64_t, uint64_t)
CHECKED_PRODUCT(__muloti4, __int128, Huge)
