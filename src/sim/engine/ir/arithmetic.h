// What the pure operations of a block IR compute, in terms of the instructions that they come from.
#ifndef SIM_ENGINE_IR_ARITHMETIC_H
#define SIM_ENGINE_IR_ARITHMETIC_H

#include "isa/alu.h"
#include "sim/engine/ir/ir.h"

#define X(name, result)                             \
    ALWAYS_INLINE Word instruction_##name(Word a) { \
        return result;                              \
    }
ALU_UNARY(X)
#undef X
#define X(name, result)                                     \
    ALWAYS_INLINE Word instruction_##name(Word b, Word a) { \
        return result;                                      \
    }
ALU_BINARY(X)
#undef X

ALWAYS_INLINE Word rotate_right(Word word, Word count) {
    return word >> count % 32 | word << -count % 32;
}

// Without a branch, which the host could not predict.
ALWAYS_INLINE Word either(Word condition, Word yes, Word no) {
    return no ^ ((yes ^ no) & alu_truth(condition != 0));
}

// Divisors are not zero, the count of SWAP_BYTES is a multiple of 8, and EXTEND has 8 or 16 bits.
ALWAYS_INLINE Word compute(OperationKind kind, Word x, Word y, Word z) {
    switch (kind) {
    case DO_ADD: return instruction_ADD(x, y);
    case DO_ADD_SCALED: return x + (y << z % 32);
    case DO_SUB: return instruction_SUB(x, y);
    case DO_MUL: return instruction_MUL(x, y);
    case DO_MUL_HIGH: return (Word)((uint64_t)x * y >> 32);
    case DO_AND: return instruction_AND(x, y);
    case DO_OR: return instruction_OR(x, y);
    case DO_XOR: return instruction_XOR(x, y);
    case DO_UDIV: return alu_unsigned_quotient(x, y);
    case DO_SDIV: return alu_signed_quotient(x, y);
    case DO_SHL: return alu_left(x, 0, y % 32);
    case DO_SHR: return alu_right(x, 0, y % 32);
    case DO_SAR: return alu_right(x, instruction_SIGN(x), y % 32);
    case DO_ROR: return rotate_right(x, y);
    case DO_LEFT: return alu_left(x, z, y);
    case DO_RIGHT: return alu_right(x, z, y);
    case DO_EXTEND: return y == 8 ? (Word)(int8_t)x : (Word)(int16_t)x;
    case DO_SWAP: return instruction_SWAP(x, y);
    case DO_SWAP_BYTES: return rotate_right(either(y & 8, rotate_right(__builtin_bswap32(x), 16), x), y & 16);
    case DO_LOG2: return instruction_LOG2(x);
    case DO_COUNT: return instruction_COUNT(x);
    default: return 0;
    }
}

ALWAYS_INLINE bool condition_holds(Condition condition, Word x, Word y) {
    switch (condition) {
#define X(name, holds) \
    case IF_##name: return holds;
        CONDITIONS(X)
#undef X
    }
    return false;
}

#endif
