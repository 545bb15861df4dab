// Algebra on trees. A rule gives a cheaper or more regular tree, or NULL.
// In regular form a constant is the second operand, is added last, and a shift to the left is a product.
#include "isa/alu.h"
#include "toolchain/wasm/ir/tree.h"

static const Word ALL = ~(Word)0;

static bool is_constant(const Node *node) {
    return node->kind == NODE_CONSTANT;
}

// A mask is 0 or -1, as the machine's comparisons give it.
static bool is_mask(const Node *node) {
    switch (node->kind) {
    case OP_ZERO:
    case OP_SIGN:
    case OP_ULESS:
    case OP_SLESS: return true;
    case OP_AND:
    case OP_OR:
    case OP_XOR: return is_mask(node->operand[0]) && is_mask(node->operand[1]);
    default: return false;
    }
}

// The mask m if the node is m & bits, else NULL.
static const Node *mask_under(const Node *node, Word bits) {
    bool matches = node->kind == OP_AND && node_is(node->operand[1], bits) && is_mask(node->operand[0]);
    return matches ? node->operand[0] : NULL;
}

const Node *node_truth(const Node *node) {
    if (node_has_constant(node, OP_AND) && node_last_value(node) && is_mask(node->operand[0]))
        return node_truth(node->operand[0]);
    if (node->kind == OP_ZERO && node->operand[0]->kind == OP_ZERO)
        return node_truth(node->operand[0]->operand[0]);
    return node;
}

static const Node *fold(Builder *builder, const Node *model, const Node *const *operands) {
    for (unsigned i = 0; i < model->count; i++)
        if (!is_constant(operands[i])) return NULL;
    Word a = operands[model->count - 1]->value, b = model->count > 1 ? operands[model->count - 2]->value : 0;
    Word c = operands[0]->value;
    switch (model->kind) {
#define X(name, result) \
    case OP_##name: return node_constant(builder, result);
        ALU_UNARY(X)
        ALU_BINARY(X)
        ALU_TERNARY(X)
#undef X
    case NODE_SHIFT_SIGNED: return node_constant(builder, alu_right(b, alu_truth(b >> 31), a));
    case NODE_QUOTIENT:
    case NODE_REMAINDER:
        if (!a) return NULL;
        c = model->value == OP_UDIV ? alu_unsigned_quotient(b, a) : alu_signed_quotient(b, a);
        return node_constant(builder, model->kind == NODE_QUOTIENT ? c : b - c * a);
    default: return NULL;
    }
}

static const Node *simplify_zero(Builder *builder, const Node *a) {
    if (node_truth(a) != a) return node_unary(builder, OP_ZERO, node_truth(a));
    if (a->kind == OP_ZERO && is_mask(a->operand[0])) return a->operand[0];
    if (a->kind != OP_ULESS && a->kind != OP_SLESS) return NULL;
    const Node *left = a->operand[0], *right = a->operand[1];
    if (is_constant(right))
        return node_binary(builder, a->kind, node_constant(builder, right->value - 1), left);
    return is_constant(left) ? node_with(builder, a->kind, right, left->value + 1) : NULL;
}

static const Node *simplify_less(Builder *builder, int kind, const Node *a, const Node *b) {
    Word least = kind == OP_ULESS ? 0 : (Word)1 << 31;
    if (node_is(b, least) || node_is(a, least - 1) || node_equal(a, b)) return node_constant(builder, 0);
    if (kind == OP_SLESS && node_is(b, 0)) return node_unary(builder, OP_SIGN, a);
    if (kind == OP_SLESS && node_is(a, ALL))
        return node_unary(builder, OP_ZERO, node_unary(builder, OP_SIGN, b));
    if (kind == OP_SLESS) return NULL;
    if (node_is(b, 1)) return node_unary(builder, OP_ZERO, a);
    return node_is(a, 0) ? node_unary(builder, OP_ZERO, node_unary(builder, OP_ZERO, b)) : NULL;
}

static const Node *simplify_add(Builder *builder, const Node *a, const Node *b) {
    if (node_is(b, 0)) return a;
    if (is_constant(b) && (a->kind == NODE_FRAME || a->kind == NODE_ADDRESS))
        return node_displaced(builder, a, b->value);
    if (is_constant(b) && a->kind == OP_SUB && is_constant(a->operand[0]))
        return node_binary(builder, OP_SUB, node_constant(builder, a->operand[0]->value + b->value),
                           a->operand[1]);
    if (node_has_constant(a, OP_ADD) && is_constant(b))
        return node_with(builder, OP_ADD, a->operand[0], node_last_value(a) + b->value);
    if (node_has_constant(a, OP_ADD))
        return node_binary(builder, OP_ADD, node_binary(builder, OP_ADD, a->operand[0], b), a->operand[1]);
    if (node_has_constant(b, OP_ADD))
        return node_binary(builder, OP_ADD, node_binary(builder, OP_ADD, a, b->operand[0]), b->operand[1]);
    if (mask_under(b, 1)) return node_binary(builder, OP_SUB, a, b->operand[0]);
    return mask_under(a, 1) ? node_binary(builder, OP_SUB, b, a->operand[0]) : NULL;
}

static const Node *simplify_sub(Builder *builder, const Node *a, const Node *b) {
    if (is_constant(b)) return node_with(builder, OP_ADD, a, -b->value);
    if (node_has_constant(a, OP_ADD) && node_has_constant(b, OP_ADD) &&
        node_last_value(a) == node_last_value(b))
        return node_binary(builder, OP_SUB, a->operand[0], b->operand[0]);
    if (node_equal(a, b)) return node_constant(builder, 0);
    if (a->kind == NODE_FRAME && b->kind == NODE_FRAME) return node_constant(builder, a->value - b->value);
    return mask_under(b, 1) ? node_binary(builder, OP_ADD, a, b->operand[0]) : NULL;
}

// Whether the node copies a sign into the bits above `wanted`, by shifting left and back.
static bool extends_beyond(const Node *node, Word wanted) {
    if (!node_has_constant(node, NODE_SHIFT_SIGNED) || !node_has_constant(node->operand[0], OP_MUL))
        return false;
    Word count = node_last_value(node) % 32;
    return node_last_value(node->operand[0]) == (Word)1 << count && wanted <= ALL >> count;
}

// In sums and products too, low bits depend only on low bits.
const Node *node_narrowed(Builder *builder, const Node *node, Word wanted) {
    wanted = ALL >> __builtin_clz(wanted | 1);
    if (wanted == ALL) return node;
    if (extends_beyond(node, wanted)) return node_narrowed(builder, node->operand[0]->operand[0], wanted);
    if (node_has_constant(node, OP_AND) && (node_last_value(node) & wanted) == wanted &&
        !is_mask(node->operand[0]))
        return node_narrowed(builder, node->operand[0], wanted);
    if (node->kind != OP_ADD && node->kind != OP_SUB && node->kind != OP_MUL && node->kind != OP_AND &&
        node->kind != OP_OR && node->kind != OP_XOR)
        return node;
    const Node *a = node_narrowed(builder, node->operand[0], wanted),
               *b = node_narrowed(builder, node->operand[1], wanted);
    return a == node->operand[0] && b == node->operand[1] ? node : node_binary(builder, node->kind, a, b);
}

static const Node *simplify_mul(Builder *builder, const Node *a, Word b) {
    if (b <= 1) return b ? a : node_constant(builder, 0);
    if (node_has_constant(a, OP_MUL))
        return node_with(builder, OP_MUL, a->operand[0], node_last_value(a) * b);
    if (node_has_constant(a, OP_AND) && is_mask(a->operand[0]))
        return node_with(builder, OP_AND, a->operand[0], node_last_value(a) * b);
    const Node *narrow = node_narrowed(builder, a, ALL >> __builtin_ctz(b));
    return narrow == a ? NULL : node_with(builder, OP_MUL, narrow, b);
}

static const Node *simplify_and(Builder *builder, const Node *a, Word b) {
    if (!(a->bits & b)) return node_constant(builder, 0);
    if (!(a->bits & ~b)) return a;
    if (node_has_constant(a, OP_AND))
        return node_with(builder, OP_AND, a->operand[0], node_last_value(a) & b);
    const Node *narrow = node_narrowed(builder, a, b);
    return narrow == a ? NULL : node_with(builder, OP_AND, narrow, b);
}

static const Node *simplify_bitwise(Builder *builder, int kind, const Node *a, const Node *b) {
    if (mask_under(a, 1) && mask_under(b, 1))
        return node_with(builder, OP_AND, node_binary(builder, kind, a->operand[0], b->operand[0]), 1);
    if (!is_constant(b)) return NULL;
    if (kind == OP_AND) return simplify_and(builder, a, b->value);
    if (!b->value) return a;
    if (kind == OP_OR && b->value == ALL) return b;
    if (a->kind == NODE_FRAME && !(a->bits & b->value)) return node_binary(builder, OP_ADD, a, b);
    if (kind == OP_XOR && mask_under(a, b->value))
        return node_binary(builder, OP_AND, node_unary(builder, OP_ZERO, a->operand[0]), b);
    return kind == OP_XOR && b->value == ALL && is_mask(a) ? node_unary(builder, OP_ZERO, a) : NULL;
}

static const Node *simplify_select(Builder *builder, const Node *if_clear, const Node *if_set,
                                   const Node *mask) {
    if (node_is(if_clear, 0)) return node_binary(builder, OP_AND, mask, if_set);
    if (node_is(if_set, 0)) return node_binary(builder, OP_AND, node_unary(builder, OP_ZERO, mask), if_clear);
    if (mask->kind == OP_ZERO && (is_mask(mask->operand[0]) || mask->operand[0]->kind == OP_ZERO))
        return node_ternary(builder, OP_LEFT, if_set, if_clear,
                            node_with(builder, OP_AND, mask->operand[0], 32));
    if (!is_constant(if_clear) || !is_constant(if_set)) return NULL;
    return node_binary(builder, OP_ADD, node_with(builder, OP_AND, mask, if_set->value - if_clear->value),
                       if_clear);
}

static const Node *simplify_shift(Builder *builder, int kind, const Node *word, const Node *fill,
                                  const Node *count) {
    if (kind == OP_LEFT && mask_under(count, 32))
        return simplify_select(builder, word, fill, count->operand[0]);
    if (node_is(word, 0) && node_is(fill, 0)) return word;
    if (!is_constant(count)) return NULL;
    Word bits = count->value;
    if (bits % 32 == 0) return bits ? fill : word;
    if (bits > 32) return node_is(fill, 0) || is_mask(fill) ? fill : NULL;
    if (kind == OP_RIGHT && bits == 31 && fill->kind == OP_SIGN && node_equal(fill->operand[0], word))
        return fill;
    if (node_is(word, 0)) return node_shift(builder, kind == OP_LEFT ? OP_RIGHT : OP_LEFT, fill, 32 - bits);
    if (!node_is(fill, 0)) return NULL;
    if (kind == OP_LEFT) return node_with(builder, OP_MUL, word, (Word)1 << bits);
    if (!(word->bits >> bits)) return fill;
    const Node *inner = node_has_constant(word, OP_AND) ? word->operand[0] : word;
    if (!node_has_constant(inner, OP_RIGHT) || !node_is(inner->operand[1], 0) ||
        node_last_value(inner) >= 32 - bits)
        return NULL;
    const Node *shifted = node_shift(builder, OP_RIGHT, inner->operand[0], node_last_value(inner) + bits);
    return inner == word ? shifted : node_with(builder, OP_AND, shifted, node_last_value(word) >> bits);
}

static const Node *simplify_commutative(Builder *builder, int kind, const Node *a, const Node *b) {
    if (is_constant(a)) return node_binary(builder, kind, b, a);
    if (kind == OP_ADD) return simplify_add(builder, a, b);
    if (kind == OP_MUL) return is_constant(b) ? simplify_mul(builder, a, b->value) : NULL;
    return simplify_bitwise(builder, kind, a, b);
}

static const Node *simplify(Builder *builder, const Node *model, const Node *const *operands) {
    const Node *folded = fold(builder, model, operands), *a = operands[0], *last = operands[model->count - 1];
    if (folded) return folded;
    switch (model->kind) {
    case OP_ZERO: return simplify_zero(builder, a);
    case OP_SIGN: return a->bits >> 31 ? NULL : node_constant(builder, 0);
    case OP_ULESS:
    case OP_SLESS: return simplify_less(builder, model->kind, a, last);
    case OP_SUB: return simplify_sub(builder, a, last);
    case OP_ADD:
    case OP_MUL:
    case OP_AND:
    case OP_OR:
    case OP_XOR: return simplify_commutative(builder, model->kind, a, last);
    case OP_LEFT:
    case OP_RIGHT: return simplify_shift(builder, model->kind, a, operands[1], last);
    case NODE_SHIFT_SIGNED:
        if (!(a->bits >> 31)) return node_ternary(builder, OP_RIGHT, a, node_constant(builder, 0), last);
        if (node_is(last, 31)) return node_unary(builder, OP_SIGN, a);
        return node_is(last, 0) || is_mask(a) ? a : NULL;
    case NODE_BRANCH:
        return node_truth(a) == a ? NULL : node_new(builder, *model, (const Node *[]){node_truth(a)});
    default: return NULL;
    }
}

const Node *node_simplified(Builder *builder, Node model, const Node *const *operands) {
    const Node *simpler = model.count ? simplify(builder, &model, operands) : NULL;
    return simpler ? simpler : node_new(builder, model, operands);
}
