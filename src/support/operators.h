// C's binary operators, for the expressions of the assembler and of the debugger.
#ifndef SUPPORT_OPERATORS_H
#define SUPPORT_OPERATORS_H

#include <stdbool.h>

// Wide enough for any of C's integers, and for the exact product of two of 64 bits.
typedef __int128 Wide;
typedef unsigned __int128 UnsignedWide;

// X(name, symbol, precedence). Longer symbols come first.
#define OPERATORS(X)        \
    X(EITHER, "||", 1)      \
    X(BOTH, "&&", 2)        \
    X(EQUAL, "==", 6)       \
    X(UNEQUAL, "!=", 6)     \
    X(AT_MOST, "<=", 7)     \
    X(AT_LEAST, ">=", 7)    \
    X(SHIFT_LEFT, "<<", 8)  \
    X(SHIFT_RIGHT, ">>", 8) \
    X(OR, "|", 3)           \
    X(XOR, "^", 4)          \
    X(AND, "&", 5)          \
    X(LESS, "<", 7)         \
    X(GREATER, ">", 7)      \
    X(ADD, "+", 9)          \
    X(SUBTRACT, "-", 9)     \
    X(MULTIPLY, "*", 10)    \
    X(DIVIDE, "/", 10)      \
    X(REMAINDER, "%", 10)

typedef enum Operator {
#define X(name, symbol, precedence) OPERATOR_##name,
    OPERATORS(X)
#undef X
        NO_OPERATOR
} Operator;

// The operator that the text begins with, or NO_OPERATOR.
Operator operator_at(const char *text);
const char *operator_symbol(Operator which);

// A higher one binds more tightly; that of NO_OPERATOR is 0.
unsigned operator_precedence(Operator which);

// Results wrap, and a shift by 128 or more leaves no bit. The divisor must not be 0.
Wide operator_apply(Operator which, Wide a, Wide b, bool is_unsigned);

// Whether the left operand alone decides an || or an &&.
static inline bool operator_is_decided(Operator which, bool left) {
    return which == (left ? OPERATOR_EITHER : OPERATOR_BOTH);
}

static inline bool operator_compares(Operator which) {
    return operator_precedence(which) == operator_precedence(OPERATOR_EQUAL) ||
           operator_precedence(which) == operator_precedence(OPERATOR_LESS);
}

static inline bool operator_shifts(Operator which) {
    return which == OPERATOR_SHIFT_LEFT || which == OPERATOR_SHIFT_RIGHT;
}

static inline bool operator_divides(Operator which) {
    return which == OPERATOR_DIVIDE || which == OPERATOR_REMAINDER;
}

#endif
