#include "support/operators.h"

#include "support/assert.h"

static const struct {
    char symbol[3];
    unsigned char precedence;
} operators[] = {
#define X(name, symbol, precedence) {symbol, precedence},
    OPERATORS(X)
#undef X
        {"", 0}};

Operator operator_at(const char *text) {
    Operator which = 0;
    for (; which < NO_OPERATOR; which++) {
        const char *symbol = operators[which].symbol;
        if (text[0] == symbol[0] && (!symbol[1] || text[1] == symbol[1])) break;
    }
    return which;
}

const char *operator_symbol(Operator which) {
    return operators[which].symbol;
}

unsigned operator_precedence(Operator which) {
    return operators[which].precedence;
}

static Wide divide(Wide a, Wide b, bool is_unsigned) {
    ASSERT(b != 0);
    if (is_unsigned) return (Wide)((UnsignedWide)a / (UnsignedWide)b);
    return b == -1 ? (Wide)(0 - (UnsignedWide)a) : a / b;
}

Wide operator_apply(Operator which, Wide a, Wide b, bool is_unsigned) {
    enum { BITS = 128 };
    UnsignedWide x = (UnsignedWide)a, y = (UnsignedWide)b;
    bool is_less = is_unsigned ? x < y : a < b;
    switch (which) {
    case OPERATOR_EITHER: return a || b;
    case OPERATOR_BOTH: return a && b;
    case OPERATOR_EQUAL: return a == b;
    case OPERATOR_UNEQUAL: return a != b;
    case OPERATOR_AT_MOST: return is_less || a == b;
    case OPERATOR_AT_LEAST: return !is_less;
    case OPERATOR_LESS: return is_less;
    case OPERATOR_GREATER: return !is_less && a != b;
    case OPERATOR_SHIFT_LEFT: return y < BITS ? (Wide)(x << y) : 0;
    case OPERATOR_SHIFT_RIGHT:
        return is_unsigned ? (y < BITS ? (Wide)(x >> y) : 0) : a >> (y < BITS ? y : BITS - 1);
    case OPERATOR_OR: return a | b;
    case OPERATOR_XOR: return a ^ b;
    case OPERATOR_AND: return a & b;
    case OPERATOR_ADD: return (Wide)(x + y);
    case OPERATOR_SUBTRACT: return (Wide)(x - y);
    case OPERATOR_MULTIPLY: return (Wide)(x * y);
    case OPERATOR_DIVIDE: return divide(a, b, is_unsigned);
    default: return (Wide)(x - (UnsignedWide)divide(a, b, is_unsigned) * y);
    }
}
