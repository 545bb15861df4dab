#include "toolchain/wasm/ir/tree.h"

static Word from_lowest_bit(Word bits) {
    return bits | -bits;
}

static Word up_to_highest_bit(Word bits) {
    return bits ? ~(Word)0 >> __builtin_clz(bits) : 0;
}

// The bits of results from `lowest` up to `limit`.
static Word bits_below(uint64_t limit, Word lowest) {
    return (limit >> 32 ? ~(Word)0 : up_to_highest_bit((Word)limit)) & from_lowest_bit(lowest);
}

// An address is known to the bit, but must never pass for a small number.
Word node_possible_bits(const Node *node, const Word *operands) {
    Word a = operands[0], b = operands[1];
    switch (node->kind) {
    case NODE_CONSTANT: return node->value;
    case NODE_VARIABLE: return node->bits ? node->bits : ~(Word)0;
    case NODE_ADDRESS:
    case NODE_FRAME: return ~(Word)15 | node->value;
    case OP_SUB: return from_lowest_bit(a | b);
    case NODE_NO_CONSTANT: return a;
    case OP_COUNT: return 63;
    case NODE_SHIFT_SIGNED: return a >> 31 ? ~(Word)0 : up_to_highest_bit(a);
    case OP_AND: return a & b;
    case OP_OR:
    case OP_XOR: return a | b;
    case OP_ADD: return bits_below((uint64_t)a + b, a | b);
    case OP_MUL: return b & (b - 1) ? bits_below((uint64_t)a * b, (a & -a) * (b & -b)) : a * b;
    case OP_LEFT: return operands[2] & ~(Word)32 ? ~(Word)0 : a | b;
    case OP_RIGHT:
        if (b) return ~(Word)0;
        return node_has_constant(node, OP_RIGHT) ? a >> node_last_value(node) % 32 : up_to_highest_bit(a);
    case NODE_QUOTIENT: return node->value == OP_UDIV ? up_to_highest_bit(a) : ~(Word)0;
    case NODE_REMAINDER: return up_to_highest_bit(b);
    default: return ~(Word)0;
    }
}

const Node *node_new(Builder *builder, Node model, const Node *const *operands) {
    Node *node = context_allocate(builder->context, 1, sizeof(Node) + model.count * sizeof(const Node *));
    const Node **own = (const Node **)(node + 1);
    *node = model;
    node->operand = own;
    node->size = 1;
    node->own_effects = model.effects;
    if (!node->offset) node->offset = builder->offset;
    Word bits[3] = {0};
    for (unsigned i = 0; i < model.count; i++) {
        if (i < COUNT_OF(bits)) bits[i] = operands[i]->bits;
        own[i] = operands[i];
        node->size += operands[i]->size;
        node->effects |= operands[i]->effects;
    }
    node->bits = node_possible_bits(node, bits);
    return node;
}

const Node *node_leaf(Builder *builder, int kind, Word value) {
    return node_new(builder, (Node){.kind = (uint8_t)kind, .value = value}, NULL);
}

Node node_model(const Node *node) {
    Node model = *node;
    model.effects = node->own_effects;
    return model;
}

const Node *node_displaced(Builder *builder, const Node *address, Word bytes) {
    Node model = node_model(address);
    model.value += bytes;
    return node_new(builder, model, address->operand);
}

const Node *node_constant(Builder *builder, Word value) {
    return node_leaf(builder, NODE_CONSTANT, value);
}

const Node *node_unary(Builder *builder, int kind, const Node *a) {
    return node_simplified(builder, (Node){.kind = (uint8_t)kind, .count = 1}, &a);
}

const Node *node_binary(Builder *builder, int kind, const Node *a, const Node *b) {
    return node_simplified(builder, (Node){.kind = (uint8_t)kind, .count = 2}, (const Node *[]){a, b});
}

const Node *node_with(Builder *builder, int kind, const Node *a, Word b) {
    return node_binary(builder, kind, a, node_constant(builder, b));
}

const Node *node_ternary(Builder *builder, int kind, const Node *a, const Node *b, const Node *c) {
    return node_simplified(builder, (Node){.kind = (uint8_t)kind, .count = 3}, (const Node *[]){a, b, c});
}

const Node *node_shift(Builder *builder, Opcode left_or_right, const Node *word, Word count) {
    return node_ternary(builder, (int)left_or_right, word, node_constant(builder, 0),
                        node_constant(builder, count));
}

// Shifting by 32 gives the second operand, by 0 the first.
const Node *node_select(Builder *builder, const Node *condition, const Node *if_true, const Node *if_false) {
    const Node *count = node_with(builder, OP_AND, node_unary(builder, OP_ZERO, condition), 32);
    return node_ternary(builder, OP_LEFT, if_true, if_false, count);
}

bool node_equal(const Node *a, const Node *b) {
    if (a->kind != b->kind || a->value != b->value || a->name != b->name || a->count != b->count)
        return false;
    for (unsigned i = 0; i < a->count; i++)
        if (!node_equal(a->operand[i], b->operand[i])) return false;
    return !(a->effects & WRITES);
}

bool node_mentions(const Node *node, uint32_t variable) {
    for (unsigned i = 0; i < node->count; i++)
        if (node_mentions(node->operand[i], variable)) return true;
    return node->kind == NODE_VARIABLE && node->value == variable;
}
