// The arithmetic of long double, which is binary128, correctly rounded.
#include "huge.h"
#include "libc/math/bits.h"

#define is_nan quad_is_nan // bits.h has these for double
#define is_zero quad_is_zero
#define is_negative quad_is_negative

typedef Huge Bits;
enum { WIDTH = 128, FRACTION = 112 };
#define NAME(operation) __nop_f128_##operation
#define TRUNCATION(integer, signedness) __nop_##integer##_trunc_f128_##signedness
#define leading_zeros huge_leading_zeros

#include "soft/ieee.h"

static inline Bits divide_significands(Bits x, Bits y) {
    return divide_by_bits(x, y);
}

static inline Bits significand_root(Bits x) {
    return root_by_bits(x);
}

#define FORWARD(Result, name, Argument, function) \
    Result name(Argument a) {                     \
        return function(a);                       \
    }

FORWARD(Bits, __floatsitf, uint32_t, NAME(convert_i32_s))
FORWARD(Bits, __floatunsitf, uint32_t, NAME(convert_i32_u))
FORWARD(Bits, __floatditf, uint64_t, NAME(convert_i64_s))
FORWARD(Bits, __floatunditf, uint64_t, NAME(convert_i64_u))
FORWARD(uint32_t, __fixtfsi, Bits, TRUNCATION(i32, s))
FORWARD(uint32_t, __fixunstfsi, Bits, TRUNCATION(i32, u))
FORWARD(uint64_t, __fixtfdi, Bits, TRUNCATION(i64, s))
FORWARD(uint64_t, __fixunstfdi, Bits, TRUNCATION(i64, u))

#define ARITHMETIC(operation)                 \
    Bits __##operation##tf3(Bits a, Bits b) { \
        return NAME(operation)(a, b);         \
    }

ARITHMETIC(add)
ARITHMETIC(sub)
ARITHMETIC(mul)
ARITHMETIC(div)

int __unordtf2(Bits a, Bits b) {
    return is_nan(a) || is_nan(b);
}

// The result compares with 0 as a does with b; `unordered` makes the comparison false for a NaN.
#define COMPARISON(name, unordered)                                                        \
    int name(Bits a, Bits b) {                                                             \
        return __unordtf2(a, b) ? (unordered) : (int)NAME(gt)(a, b) - (int)NAME(lt)(a, b); \
    }

COMPARISON(__eqtf2, 1)
COMPARISON(__netf2, 1)
COMPARISON(__lttf2, 1)
COMPARISON(__letf2, 1)
COMPARISON(__gttf2, -1)
COMPARISON(__getf2, -1)

Bits __extenddftf2(double x) {
    uint64_t fraction = bits_of(x) % DOUBLE_HIDDEN;
    int field = exponent_field(x), is_special = field == DOUBLE_SPECIAL;
    if (is_special && fraction) return NOT_A_NUMBER;
    int exponent = is_special ? SPECIAL : (field ? field : 1) - DOUBLE_BIAS - DOUBLE_FRACTION;
    return NAME(make)(high_word(bits_of(x)) >> 31, exponent, field ? fraction | DOUBLE_HIDDEN : fraction);
}

Bits __extendsftf2(float x) {
    return __extenddftf2(x);
}

double __trunctfdf2(Bits a) {
    int exponent = exponent_of(a);
    uint64_t significand = __nop_huge_narrow(significand_of(a), &exponent);
    return is_nan(a) ? __builtin_nan("") : double_of(__nop_f64_make(is_negative(a), exponent, significand));
}

float __trunctfsf2(Bits a) {
    int exponent = exponent_of(a);
    uint64_t significand = __nop_huge_narrow(significand_of(a), &exponent);
    return is_nan(a) ? __builtin_nanf("") : nearest_float(is_negative(a), exponent, significand);
}

Bits __floatuntitf(Huge n) {
    return NAME(make)(0, 0, n);
}

Bits __floattitf(Huge n) {
    return NAME(make)(is_negative(n), 0, is_negative(n) ? -n : n);
}

static Huge whole_huge(Bits a, Huge limit) {
    int power = field_of(a) - BIAS;
    if (power < 0 || is_nan(a)) return 0;
    Huge whole = power < WIDTH ? (a << (GUARD + 1) | SIGN) >> (WIDTH - 1 - power) : limit;
    return whole < limit ? whole : limit;
}

Huge __fixunstfti(Bits a) {
    return is_negative(a) ? 0 : whole_huge(a, ~(Huge)0);
}

Huge __fixtfti(Bits a) {
    return is_negative(a) ? -whole_huge(a, SIGN) : whole_huge(a, SIGN - 1);
}

Bits __powitf2(Bits x, int n) {
    Bits one = NAME(convert_i32_u)(1), power = one;
    for (int left = n; left; left /= 2, x = __multf3(x, x))
        if (left % 2) power = __multf3(power, x);
    return n < 0 ? __divtf3(one, power) : power;
}

// By the plain formulas, which the wide exponent serves.
typedef struct ComplexQuad {
    Bits real, imaginary;
} ComplexQuad;

ComplexQuad __multc3(Bits a, Bits b, Bits c, Bits d) {
    return (ComplexQuad){__subtf3(__multf3(a, c), __multf3(b, d)), __addtf3(__multf3(a, d), __multf3(b, c))};
}

ComplexQuad __divtc3(Bits a, Bits b, Bits c, Bits d) {
    ComplexQuad product = __multc3(a, b, c, d ^ SIGN);
    Bits norm = __addtf3(__multf3(c, c), __multf3(d, d));
    return (ComplexQuad){__divtf3(product.real, norm), __divtf3(product.imaginary, norm)};
}
