#include "sim/engine/ir/multiply.h"

#include "sim/engine/ir/fold.h"

// Both follow Granlund and Montgomery, "Division by invariant integers using multiplication". The divisor is
// no power of two, and 2^log is the next one above it.
static Operand divide_31_bits(Ir *ir, Operand dividend, Word divisor, Word log) {
    Word factor = (Word)(((uint64_t)1 << (31 + log)) / divisor + 1);
    return fold_binary(ir, DO_SHR, fold_binary(ir, DO_MUL_HIGH, dividend, constant(factor)),
                       constant(log - 1));
}

static Operand divide_32_bits(Ir *ir, Operand dividend, Word divisor, Word log) {
    Word factor = (Word)(((((uint64_t)1 << log) - divisor) << 32) / divisor + 1);
    Operand high = fold_binary(ir, DO_MUL_HIGH, dividend, constant(factor));
    Operand half_rest = fold_binary(ir, DO_SHR, fold_binary(ir, DO_SUB, dividend, high), constant(1));
    return fold_binary(ir, DO_SHR, fold_binary(ir, DO_ADD, high, half_rest), constant(log - 1));
}

// SDIV rounds down here, as SAR does, and so the quotient of a negative x is ~(~x / divisor).
Operand divide_by_constant(Ir *ir, OperationKind kind, Operand dividend, Word divisor) {
    ASSERT((int32_t)divisor > 0);
    Word log = 32 - (Word)__builtin_clz(divisor);
    if (!(divisor & (divisor - 1)))
        return fold_binary(ir, kind == DO_UDIV ? DO_SHR : DO_SAR, dividend, constant(log - 1));
    if (possible_bits(ir, dividend) <= INT32_MAX) return divide_31_bits(ir, dividend, divisor, log);
    if (kind == DO_UDIV) return divide_32_bits(ir, dividend, divisor, log);
    Operand sign = fold_binary(ir, DO_SAR, dividend, constant(31));
    return fold_binary(ir, DO_XOR, divide_31_bits(ir, fold_binary(ir, DO_XOR, dividend, sign), divisor, log),
                       sign);
}

// With a = a1 * 2^16 + a0 and b likewise, the upper word of a * b is
//     (u >> 16) + ((u & 0xffff) + a0 * b1 >> 16) + a1 * b1,   where u = (a0 * b0 >> 16) + a1 * b0.

// The operands of a sum or a product, in either order.
typedef struct Pair {
    Operand of[2];
} Pair;

static bool split(const Ir *ir, Operand word, OperationKind kind, Pair *pair) {
    const Operation *operation = made_by(ir, word, kind);
    if (operation) *pair = (Pair){{operation->x, operation->y}};
    return operation;
}

// Finds word = kind(*inner, y) + *other.
static bool split_sum(const Ir *ir, Operand word, OperationKind kind, Word y, Operand *inner,
                      Operand *other) {
    Pair terms;
    for (unsigned i = 0; i < 2 && split(ir, word, DO_ADD, &terms); i++) {
        const Operation *operation = made_with(ir, terms.of[i], kind, y);
        if (!operation) continue;
        *inner = operation->x;
        *other = terms.of[!i];
        return true;
    }
    return false;
}

static bool is_product(const Ir *ir, Operand word, Operand x, Operand y) {
    Pair factors;
    if (!split(ir, word, DO_MUL, &factors)) return false;
    bool swapped = !same_operand(factors.of[0], x);
    return same_operand(factors.of[swapped], x) && same_operand(factors.of[!swapped], y);
}

// The word of which this is the half at that byte, or 0.
static Value whole_of(const Ir *ir, Operand half, int32_t byte) {
    const Operation *load = made_by(ir, half, DO_LOAD);
    if (!load || load->width != 2 || load->is_signed) return 0;
    return load->whole && load->displacement == ir->operations[load->whole].displacement + byte ? load->whole
                                                                                                : 0;
}

static bool join_halves(const Ir *ir, Operand high, Operand low, Operand *word) {
    high = ir_with_offset(ir, high);
    low = ir_with_offset(ir, low);
    *word = constant(high.offset << 16 | low.offset);
    if (is_constant(high) && is_constant(low)) return (high.offset | low.offset) <= UINT16_MAX;
    *word = (Operand){whole_of(ir, low, 0), 0};
    if (word->value) return word->value == whole_of(ir, high, 2);
    const Operation *shift = made_with(ir, high, DO_SHR, 16), *mask = made_with(ir, low, DO_AND, UINT16_MAX);
    if (shift) *word = shift->x;
    return shift && mask && same_operand(shift->x, mask->x);
}

// `products` is indexed by the half of a and the half of b.
static bool find_factors(const Ir *ir, Operand products[2][2], Operand *a, Operand *b) {
    Pair lows, highs;
    if (!split(ir, products[0][0], DO_MUL, &lows) || !split(ir, products[1][1], DO_MUL, &highs)) return false;
    for (unsigned order = 0; order < 4; order++) {
        Operand a0 = lows.of[order % 2], b0 = lows.of[!(order % 2)];
        Operand a1 = highs.of[order / 2], b1 = highs.of[!(order / 2)];
        if (is_product(ir, products[0][1], a0, b1) && is_product(ir, products[1][0], a1, b0) &&
            join_halves(ir, a1, a0, a) && join_halves(ir, b1, b0, b))
            return true;
    }
    return false;
}

// Given the two terms that are shifted right, finds the three products in them.
static bool find_products(const Ir *ir, Operand u, Operand middle, Operand products[2][2]) {
    Operand masked;
    return split_sum(ir, middle, DO_AND, UINT16_MAX, &masked, &products[0][1]) && same_operand(masked, u) &&
           split_sum(ir, u, DO_SHR, 16, &products[0][0], &products[1][0]);
}

// The three terms of a sum of sums.
static bool find_terms(const Ir *ir, Operand sum, Operand terms[3]) {
    Pair outer, inner;
    for (unsigned i = 0; i < 2 && split(ir, sum, DO_ADD, &outer); i++) {
        if (!split(ir, outer.of[i], DO_ADD, &inner)) continue;
        terms[0] = inner.of[0], terms[1] = inner.of[1], terms[2] = outer.of[!i];
        return true;
    }
    return false;
}

Operand find_high_product(Ir *ir, Operand sum) {
    Operand terms[3], products[2][2], a, b;
    for (unsigned i = 0; i < 3 && find_terms(ir, sum, terms); i++) {
        const Operation *first = made_with(ir, terms[(i + 1) % 3], DO_SHR, 16);
        const Operation *second = made_with(ir, terms[(i + 2) % 3], DO_SHR, 16);
        products[1][1] = terms[i];
        if (first && second &&
            (find_products(ir, first->x, second->x, products) ||
             find_products(ir, second->x, first->x, products)) &&
            find_factors(ir, products, &a, &b))
            return fold_binary(ir, DO_MUL_HIGH, a, b);
    }
    return sum;
}
