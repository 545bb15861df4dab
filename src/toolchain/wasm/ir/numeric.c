// WebAssembly's arithmetic in terms of the machine's, which has 32 bits and calls truth -1.
#include "toolchain/wasm/ir/lift.h"

static const Word SIGN_BIT = (Word)1 << 31;

static Value word_value(const Node *word) {
    return (Value){word, NULL};
}

Value extend(Lifter *lifter, const Node *word, unsigned bytes, bool is_signed, char type) {
    Builder *builder = lifter->builder;
    Word spare = 32 - 8 * bytes;
    if (is_signed)
        word = node_with(builder, NODE_SHIFT_SIGNED, node_shift(builder, OP_LEFT, word, spare), spare);
    else
        word = node_with(builder, OP_AND, word, ~(Word)0 >> spare);
    if (!type_is_wide(type)) return word_value(word);
    if (!is_signed) return (Value){word, node_constant(builder, 0)};
    word = lifter_leaf(lifter, word);
    return (Value){word, node_unary(builder, OP_SIGN, word)};
}

static const Node *equal(Builder *builder, Value a, Value b) {
    const Node *difference = node_binary(builder, OP_SUB, a.low, b.low);
    if (a.high)
        difference = node_binary(builder, OP_OR, difference, node_binary(builder, OP_SUB, a.high, b.high));
    return node_unary(builder, OP_ZERO, difference);
}

static const Node *less(Lifter *lifter, Opcode opcode, Value a, Value b) {
    Builder *builder = lifter->builder;
    if (!a.high) return node_binary(builder, (int)opcode, a.low, b.low);
    if (node_is(b.low, 0) || node_is(a.low, ~(Word)0))
        return node_binary(builder, (int)opcode, a.high, b.high);
    const Node *a_high = lifter_leaf(lifter, a.high), *b_high = lifter_leaf(lifter, b.high);
    const Node *by_low = node_binary(builder, OP_AND, equal(builder, word_value(a_high), word_value(b_high)),
                                     node_binary(builder, OP_ULESS, a.low, b.low));
    return node_binary(builder, OP_OR, node_binary(builder, (int)opcode, a_high, b_high), by_low);
}

static Value compare(Lifter *lifter, Operation operation, Value a, Value b) {
    const Node *mask;
    bool negated;
    if (operation <= W_NE) {
        mask = equal(lifter->builder, a, b);
        negated = operation == W_NE;
    } else { // lt, gt, le, ge, each signed and then unsigned
        unsigned relation = (operation - W_LT_S) / 2;
        Opcode opcode = (operation - W_LT_S) % 2 ? OP_ULESS : OP_SLESS;
        mask = relation == 1 || relation == 2 ? less(lifter, opcode, b, a) : less(lifter, opcode, a, b);
        negated = relation >= 2;
    }
    if (negated) mask = node_unary(lifter->builder, OP_ZERO, mask);
    return word_value(node_with(lifter->builder, OP_AND, mask, 1));
}

static const Node *count_in_word(Builder *builder, Operation operation, const Node *word) {
    if (operation == W_POPCNT) return node_unary(builder, OP_COUNT, word);
    if (operation == W_CTZ) word = node_with(builder, OP_SWAP, word, 31);
    return node_binary(builder, OP_SUB, node_constant(builder, 31), node_unary(builder, OP_LOG2, word));
}

static Value count_bits(Lifter *lifter, Operation operation, Value a) {
    Builder *builder = lifter->builder;
    if (!a.high) return word_value(count_in_word(builder, operation, a.low));
    const Node *first = lifter_leaf(lifter, operation == W_CLZ ? a.high : a.low);
    const Node *rest = count_in_word(builder, operation, operation == W_CLZ ? a.low : a.high);
    if (operation != W_POPCNT) rest = node_binary(builder, OP_AND, rest, node_unary(builder, OP_ZERO, first));
    return (Value){node_binary(builder, OP_ADD, count_in_word(builder, operation, first), rest),
                   node_constant(builder, 0)};
}

// A division may fault, so it keeps its place among the other effects.
static const Node *division(Builder *builder, int kind, Opcode opcode, const Node *a, const Node *b) {
    bool is_safe = b->kind == NODE_CONSTANT && b->value;
    Node model = {.kind = (uint8_t)kind, .count = 2, .value = opcode, .effects = is_safe ? 0 : READS_MEMORY};
    return node_simplified(builder, model, (const Node *[]){a, b});
}

// SDIV rounds so that no remainder is negative. C's rounding to zero comes from first adding |b| - 1 to a
// negative dividend.
static const Node *divide(Lifter *lifter, Operation operation, const Node *a, const Node *b) {
    Builder *builder = lifter->builder;
    int kind = operation <= W_DIV_U ? NODE_QUOTIENT : NODE_REMAINDER;
    if (operation == W_DIV_U || operation == W_REM_U) return division(builder, kind, OP_UDIV, a, b);
    if (!(a->bits & SIGN_BIT)) return division(builder, kind, OP_SDIV, a, b);
    a = lifter_leaf(lifter, a);
    b = lifter_leaf(lifter, b);
    const Node *sign = node_unary(builder, OP_SIGN, b);
    const Node *most = node_binary(builder, OP_ADD, node_binary(builder, OP_XOR, b, sign),
                                   node_unary(builder, OP_ZERO, sign));
    const Node *bias = node_binary(builder, OP_AND, node_unary(builder, OP_SIGN, a), most);
    if (kind == NODE_REMAINDER) bias = lifter_leaf(lifter, bias);
    const Node *result = division(builder, kind, OP_SDIV, node_binary(builder, OP_ADD, a, bias), b);
    return kind == NODE_REMAINDER ? node_binary(builder, OP_SUB, result, bias) : result;
}

static Opcode opcode_for(Operation operation) {
    static const Opcode opcodes[] = {
        [W_ADD] = OP_ADD,     [W_SUB] = OP_SUB,   [W_MUL] = OP_MUL,   [W_AND] = OP_AND,
        [W_OR] = OP_OR,       [W_XOR] = OP_XOR,   [W_SHL] = OP_LEFT,  [W_SHR_S] = OP_RIGHT,
        [W_SHR_U] = OP_RIGHT, [W_ROTL] = OP_LEFT, [W_ROTR] = OP_RIGHT};
    return opcodes[operation];
}

// With a count of 32 or more, LEFT and RIGHT rotate their second operand.
static const Node *compute_word(Lifter *lifter, Operation operation, const Node *a, const Node *b) {
    Builder *builder = lifter->builder;
    if (operation >= W_DIV_S && operation <= W_REM_U) return divide(lifter, operation, a, b);
    int opcode = (int)opcode_for(operation);
    const Node *zero = node_constant(builder, 0);
    switch (operation) {
    case W_SHL:
    case W_SHR_U: return node_ternary(builder, opcode, a, zero, node_with(builder, OP_AND, b, 31));
    case W_SHR_S: return node_binary(builder, NODE_SHIFT_SIGNED, a, node_with(builder, OP_AND, b, 31));
    case W_ROTL:
    case W_ROTR: return node_ternary(builder, opcode, zero, a, node_with(builder, OP_OR, b, 32));
    default: return node_binary(builder, opcode, a, b);
    }
}

// `leading` is the word that bits move into. First whole words move, if the count has 32 in it, then bits.
static Value shift_wide(Lifter *lifter, Operation operation, Value a, const Node *count) {
    Builder *builder = lifter->builder;
    int opcode = (int)opcode_for(operation);
    bool rotates = operation >= W_ROTL;
    a = lifter_leaves(lifter, a);
    count = lifter_leaf(lifter, node_with(builder, OP_AND, count, 63));
    const Node *leading = opcode == OP_LEFT ? a.high : a.low, *trailing = opcode == OP_LEFT ? a.low : a.high;
    const Node *fill = rotates                ? leading
                       : operation == W_SHR_S ? node_unary(builder, OP_SIGN, a.high)
                                              : node_constant(builder, 0);
    const Node *words = node_with(builder, OP_AND, count, 32), *bits = node_with(builder, OP_AND, count, 31);
    const Node *first = node_ternary(builder, opcode, leading, trailing, words);
    const Node *second = node_ternary(builder, opcode, trailing, fill, words);
    leading = node_ternary(builder, opcode, first, second, bits);
    trailing = rotates ? node_ternary(builder, opcode, second, first, bits)
                       : node_ternary(builder, opcode, trailing, fill, count);
    return opcode == OP_LEFT ? (Value){trailing, leading} : (Value){leading, trailing};
}

static Value multiply_wide(Lifter *lifter, Value a, Value b) {
    Builder *builder = lifter->builder;
    const Node *lows[] = {lifter_leaf(lifter, a.low), lifter_leaf(lifter, b.low)};
    const Node *carry =
        node_new(builder, (Node){.kind = NODE_ROUTINE, .count = 2, .value = ROUTINE_MULTIPLY_HIGH}, lows);
    const Node *cross = node_binary(builder, OP_ADD, node_binary(builder, OP_MUL, lows[0], b.high),
                                    node_binary(builder, OP_MUL, a.high, lows[1]));
    return (Value){node_binary(builder, OP_MUL, lows[0], lows[1]),
                   node_binary(builder, OP_ADD, carry, cross)};
}

static Value compute_wide(Lifter *lifter, Operation operation, Value a, Value b) {
    Builder *builder = lifter->builder;
    if (operation >= W_SHL) return shift_wide(lifter, operation, a, b.low);
    if (operation == W_MUL) return multiply_wide(lifter, a, b);
    int opcode = (int)opcode_for(operation);
    if (operation <= W_SUB) b.low = lifter_leaf(lifter, b.low);
    if (operation == W_SUB) a.low = lifter_leaf(lifter, a.low);
    Value result = {node_binary(builder, opcode, a.low, b.low), node_binary(builder, opcode, a.high, b.high)};
    if (operation == W_SUB)
        result.high = node_binary(builder, OP_ADD, result.high, node_binary(builder, OP_ULESS, a.low, b.low));
    if (operation != W_ADD) return result;
    result.low = lifter_leaf(lifter, result.low);
    return (Value){result.low, node_binary(builder, OP_SUB, result.high,
                                           node_binary(builder, OP_ULESS, result.low, b.low))};
}

static Value change_sign(Builder *builder, Operation operation, Value a, Value b) {
    const Node **top = a.high ? &a.high : &a.low;
    *top = operation == W_NEG ? node_with(builder, OP_XOR, *top, SIGN_BIT)
                              : node_with(builder, OP_AND, *top, ~SIGN_BIT);
    if (operation == W_COPYSIGN)
        *top =
            node_binary(builder, OP_OR, *top, node_with(builder, OP_AND, b.high ? b.high : b.low, SIGN_BIT));
    return a;
}

// Only the prologue subtracts a constant from the stack pointer: its frame's size.
static void note_frame_size(Function *function, const Node *a, const Node *b) {
    if (a->kind == NODE_FRAME && !a->value && b->kind == NODE_CONSTANT && b->value > function->frame_bytes)
        function->frame_bytes = b->value;
}

static Value compute(Lifter *lifter, const InstructionInfo *info, Value a, Value b) {
    Operation operation = info->operation;
    switch (operation) {
    case W_EQZ ... W_GE_U: return compare(lifter, operation, a, b);
    case W_CLZ ... W_POPCNT: return count_bits(lifter, operation, a);
    case W_ABS ... W_COPYSIGN: return change_sign(lifter->builder, operation, a, b);
    case W_REINTERPRET: return a;
    case W_WRAP: return word_value(a.low);
    case W_EXTEND_S:
    case W_EXTEND_U: return extend(lifter, a.low, info->bytes, operation == W_EXTEND_S, info->result);
    default:
        return a.high ? compute_wide(lifter, operation, a, b)
                      : word_value(compute_word(lifter, operation, a.low, b.low));
    }
}

void lift_numeric(Lifter *lifter, const InstructionInfo *info) {
    bool divides = info->operation >= W_DIV_S && info->operation <= W_REM_U;
    if (info->operation == W_SOFT || (divides && info->result == TYPE_I64)) {
        lifter_call_soft(lifter, info);
        return;
    }
    const Node *zero = node_constant(lifter->builder, 0);
    Value b = info->operands[1] ? lifter_pop(lifter) : (Value){zero, zero}, a = lifter_pop(lifter);
    if (info->operation == W_SUB) note_frame_size(lifter->function, a.low, b.low);
    lifter_push(lifter, compute(lifter, info, a, b));
}
