// What the compiler calls for long double. It is stored in 128 bits, but computed as a double.
#include "libc/math/real.h"

typedef union {
    long double value;
    struct {
        uint64_t low, high;
    };
} QuadBits;

enum { QUAD_BIAS = 16383, QUAD_SPECIAL = 0x7fff, DOUBLE_SPECIAL = 0x7ff };

__attribute__((noinline)) long double __extenddftf2(double x) {
    uint64_t bits = bits_of(x), fraction = bits << 12, field = bits >> 52 & DOUBLE_SPECIAL;
    if (field) {
        field = field == DOUBLE_SPECIAL ? QUAD_SPECIAL : field + QUAD_BIAS - 1023;
    } else if (fraction) {
        int zeros = __builtin_clzll(fraction);
        fraction = fraction << zeros << 1;
        field = (uint64_t)(QUAD_BIAS - 1023 - zeros);
    }
    return (QuadBits){.low = fraction << 48, .high = bits >> 63 << 63 | field << 48 | fraction >> 16}.value;
}

__attribute__((noinline)) double __trunctfdf2(long double x) {
    QuadBits quad = {x};
    int field = (int)(quad.high >> 48) & QUAD_SPECIAL;
    uint64_t fraction = quad.high << 16 >> 2 | quad.low >> 50 | (quad.low << 14 != 0);
    if (field == QUAD_SPECIAL && fraction) return __builtin_nan("");
    return double_of(
        __nop_f64_make((uint32_t)(quad.high >> 63), field - QUAD_BIAS - 62, 1ULL << 62 | fraction));
}

#define CONVERSIONS(Type, widen, narrow) \
    long double widen(Type x) {          \
        return __extenddftf2((double)x); \
    }                                    \
    Type narrow(long double x) {         \
        return (Type)__trunctfdf2(x);    \
    }

#define ARITHMETIC(name, operator)                                      \
    long double name(long double a, long double b) {                    \
        return __extenddftf2(__trunctfdf2(a) operator __trunctfdf2(b)); \
    }

// The result compares with 0 as a does with b; `unordered` makes the comparison false for a NaN.
#define COMPARISON(name, unordered)                               \
    int name(long double a, long double b) {                      \
        double x = __trunctfdf2(a), y = __trunctfdf2(b);          \
        return x < y ? -1 : x > y ? 1 : x == y ? 0 : (unordered); \
    }

CONVERSIONS(float, __extendsftf2, __trunctfsf2)
CONVERSIONS(int32_t, __floatsitf, __fixtfsi)
CONVERSIONS(uint32_t, __floatunsitf, __fixunstfsi)
CONVERSIONS(int64_t, __floatditf, __fixtfdi)
CONVERSIONS(uint64_t, __floatunditf, __fixunstfdi)
ARITHMETIC(__addtf3, +)
ARITHMETIC(__subtf3, -)
ARITHMETIC(__multf3, *)
ARITHMETIC(__divtf3, /)
COMPARISON(__eqtf2, 1)
COMPARISON(__netf2, 1)
COMPARISON(__lttf2, 1)
COMPARISON(__letf2, 1)
COMPARISON(__gttf2, -1)
COMPARISON(__getf2, -1)

int __unordtf2(long double a, long double b) {
    return __builtin_isunordered(__trunctfdf2(a), __trunctfdf2(b));
}
