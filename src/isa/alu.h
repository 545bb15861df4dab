// What the arithmetic instructions compute. Parameters stand in the order pushed: `a` was on top.
#ifndef ISA_ALU_H
#define ISA_ALU_H

#include <stdbool.h>

#include "isa/isa.h"

static inline Word alu_truth(bool condition) {
    return condition ? ~(Word)0 : 0;
}

static inline Word alu_swap(Word b, Word a) {
    static const Word low_halves[] = {0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};
    for (unsigned i = 0; i < 5; i++)
        if (a >> i & 1) b = (b & low_halves[i]) << (1u << i) | (b >> (1u << i) & low_halves[i]);
    return b;
}

static inline Word alu_left(Word c, Word b, Word a) {
    return (Word)((((uint64_t)(a < 32 ? c : b) << 32 | b) << a % 32) >> 32);
}

static inline Word alu_right(Word c, Word b, Word a) {
    return (Word)(((uint64_t)b << 32 | (a < 32 ? c : b)) >> a % 32);
}

// X(name, result) for the instructions that turn their operands c, b, a into one word.
#define ALU_UNARY(X)                                    \
    X(LOG2, a ? 31 - (Word)__builtin_clz(a) : ~(Word)0) \
    X(COUNT, (Word)__builtin_popcount(a))               \
    X(SIGN, alu_truth(a >> 31))                         \
    X(ZERO, alu_truth(a == 0))

#define ALU_BINARY(X)                            \
    X(ADD, (b + a))                              \
    X(SUB, (b - a))                              \
    X(MUL, (b * a))                              \
    X(AND, (b & a))                              \
    X(OR, (b | a))                               \
    X(XOR, (b ^ a))                              \
    X(SWAP, alu_swap(b, a))                      \
    X(ULESS, alu_truth(b < a))                   \
    X(SLESS, alu_truth((int32_t)b < (int32_t)a)) \
    X(COMBINE, (b * COMBINE_BASE + a))

#define ALU_TERNARY(X)         \
    X(LEFT, alu_left(c, b, a)) \
    X(RIGHT, alu_right(c, b, a))

// The quotients of UDIV and SDIV; `a` is not zero. The remainder of both is b - quotient * a.
static inline Word alu_unsigned_quotient(Word b, Word a) {
    return b / a;
}

static inline Word alu_signed_quotient(Word b, Word a) {
    int64_t dividend = (int32_t)b, divisor = (int32_t)a, quotient = dividend / divisor;
    if (dividend % divisor < 0) quotient += divisor > 0 ? -1 : 1; // Euclidean: no negative remainder
    return (Word)quotient;
}

#endif
