#include "sim/engine/ir/fold.h"

#include "isa/opcodes.h"
#include "sim/engine/ir/arithmetic.h"

// Reusing older results would cost more in registers than it saves.
enum { RECENT_OPERATIONS = 16 };

static const Operand zero = {0, 0};

Operand ir_append(Ir *ir, Operation operation) {
    ir->operations[ir->operation_count] = operation;
    return (Operand){(Value)ir->operation_count++, 0};
}

Value ir_find(const Ir *ir, const Operation *operation) {
    for (unsigned i = ir->operation_count - 1; i && i + RECENT_OPERATIONS >= ir->operation_count; i--) {
        const Operation *old = &ir->operations[i];
        if (old->kind == operation->kind && old->condition == operation->condition &&
            same_operand(old->x, operation->x) && same_operand(old->y, operation->y) &&
            same_operand(old->z, operation->z))
            return (Value)i;
    }
    return 0;
}

static Operand find_or_append(Ir *ir, Operation operation) {
    Value old = ir_find(ir, &operation);
    return old ? (Operand){old, 0} : ir_append(ir, operation);
}

static Operand bare(Operand operand) {
    return (Operand){operand.value, 0};
}

static Operand as_value(Ir *ir, Operand operand) {
    if (!operand.offset) return operand;
    return find_or_append(ir, (Operation){.kind = DO_ADD, .x = bare(operand), .y = constant(operand.offset)});
}

static Operand as_value_or_constant(Ir *ir, Operand operand) {
    return is_constant(operand) ? operand : as_value(ir, operand);
}

static Operand operate(Ir *ir, OperationKind kind, Operand x, Operand y, Operand z) {
    if (is_constant(x) && is_constant(y) && is_constant(z))
        return constant(compute(kind, x.offset, y.offset, z.offset));
    x = as_value(ir, x);
    y = as_value_or_constant(ir, y);
    z = as_value_or_constant(ir, z);
    return find_or_append(ir, (Operation){.kind = (uint8_t)kind, .x = x, .y = y, .z = z});
}

// The operation that gave exactly this word, if it is of that kind.
static const Operation *made_by(const Ir *ir, Operand word, OperationKind kind) {
    const Operation *operation = &ir->operations[word.value];
    return !word.offset && operation->kind == kind ? operation : NULL;
}

bool is_truth(const Ir *ir, Operand word) {
    return made_by(ir, word, DO_COMPARE);
}

// The bits that may be set. It knows just the ways in which shift counts are commonly made.
static Word possible_bits(const Ir *ir, Operand word) {
    if (is_constant(word)) return word.offset;
    const Operation *operation = made_by(ir, word, DO_AND);
    if (operation && is_constant(operation->y)) return operation->y.offset;
    operation = made_by(ir, word, DO_SHL);
    if (operation && is_constant(operation->y)) return possible_bits(ir, operation->x) << operation->y.offset;
    return ~(Word)0;
}

static bool is_multiple(const Ir *ir, Operand word, Word power_of_two) {
    return (possible_bits(ir, bare(word)) | word.offset) % power_of_two == 0;
}

static bool is_power_of_two(Operand word) {
    return is_constant(word) && word.offset && !(word.offset & (word.offset - 1));
}

static Operand shift(Ir *ir, OperationKind kind, Operand x, Operand count) {
    return same_operand(count, zero) ? x : operate(ir, kind, x, count, zero);
}

static Operand sum(Ir *ir, Operand x, Operand y) {
    if (is_constant(x)) return plus(y, x.offset);
    if (is_constant(y)) return plus(x, y.offset);
    return plus(operate(ir, DO_ADD, bare(x), bare(y), zero), x.offset + y.offset);
}

static Operand difference(Ir *ir, Operand x, Operand y) {
    if (x.value == y.value) return constant(x.offset - y.offset);
    if (is_constant(y)) return plus(x, -y.offset);
    return plus(operate(ir, DO_SUB, bare(x), bare(y), zero), x.offset - y.offset);
}

static Operand scaled(Ir *ir, Operand x, Operand factor) {
    if (!factor.offset) return zero;
    Operand product = is_power_of_two(factor)
                          ? shift(ir, DO_SHL, bare(x), constant(instruction_LOG2(factor.offset)))
                          : operate(ir, DO_MUL, bare(x), factor, zero);
    return plus(product, x.offset * factor.offset);
}

static Operand compare(Ir *ir, Condition condition, Operand x, Operand y);

static Operand negation(Ir *ir, const Operation *comparison) {
    return compare(ir, opposite(comparison->condition), comparison->x, comparison->y);
}

static Operand logic(Ir *ir, OperationKind kind, Operand x, Operand y) {
    if (same_operand(y, zero)) return kind == DO_AND ? zero : x;
    if (same_operand(y, constant(~(Word)0))) {
        if (kind != DO_XOR) return kind == DO_AND ? x : y;
        if (is_truth(ir, x)) return negation(ir, &ir->operations[x.value]);
    }
    const Operation *swapped = made_by(ir, x, DO_SWAP_BYTES);
    if (swapped && kind == DO_AND && is_constant(y) && y.offset <= UINT8_MAX)
        x = shift(ir, DO_SHR, swapped->x, swapped->y);
    if (kind == DO_AND && is_constant(y) && !(possible_bits(ir, x) & ~y.offset)) return x;
    return operate(ir, kind, x, y, zero);
}

Operand fold_binary(Ir *ir, OperationKind kind, Operand x, Operand y) {
    switch (kind) {
    case DO_ADD: return sum(ir, x, y);
    case DO_SUB: return difference(ir, x, y);
    case DO_MUL:
        if (is_constant(y)) return scaled(ir, x, y);
        if (is_constant(x)) return scaled(ir, y, x);
        break;
    case DO_AND:
    case DO_OR:
    case DO_XOR: return is_constant(x) ? logic(ir, kind, y, x) : logic(ir, kind, x, y);
    case DO_UDIV:
        if (is_power_of_two(y)) return shift(ir, DO_SHR, x, constant(instruction_LOG2(y.offset)));
        break;
    case DO_SDIV: // it rounds down, like the shift
        if (is_power_of_two(y) && (int32_t)y.offset > 0)
            return shift(ir, DO_SAR, x, constant(instruction_LOG2(y.offset)));
        break;
    default: break;
    }
    return operate(ir, kind, x, y, zero);
}

static Operand compare(Ir *ir, Condition condition, Operand x, Operand y) {
    if (is_constant(x) && is_constant(y))
        return constant(alu_truth(condition_holds(condition, x.offset, y.offset)));
    Word greatest = condition == IF_BELOW ? UINT32_MAX : INT32_MAX;
    if ((condition == IF_BELOW || condition == IF_LESS) && is_constant(x) && x.offset != greatest)
        return compare(ir, opposite(condition), y, plus(x, 1));
    x = as_value(ir, x);
    y = as_value_or_constant(ir, y);
    return find_or_append(ir,
                          (Operation){.kind = DO_COMPARE, .condition = (uint8_t)condition, .x = x, .y = y});
}

Operation fold_test(Ir *ir, Operand word) {
    Operation test = {
        .kind = DO_GUARD, .condition = IF_UNEQUAL, .x = bare(word), .y = constant(-word.offset)};
    const Operation *source = &ir->operations[word.value];
    if (word.offset) return test;
    if (source->kind == DO_COMPARE) test.condition = source->condition;
    if (source->kind == DO_COMPARE || source->kind == DO_SUB || source->kind == DO_XOR) {
        test.x = source->x;
        test.y = source->y;
    }
    return test;
}

static Operand is_zero(Ir *ir, Operand word) {
    Operation test = fold_test(ir, word);
    return negation(ir, &test);
}

static bool is_sign_of(const Ir *ir, Operand sign, Operand word) {
    const Operation *operation = made_by(ir, sign, DO_SAR);
    if (!operation || !same_operand(operation->y, constant(31))) return false;
    const Operation *added = made_by(ir, operation->x, DO_ADD);
    return same_operand(operation->x, word) ||
           (added && is_constant(added->y) && same_operand(plus(added->x, added->y.offset), word));
}

// A count of 0 or 32 gives the word or the fill, which is how compiled C chooses without a branch.
static Operand choice(Ir *ir, Operand word, Operand fill, Operand count) {
    const Operation *masked = made_by(ir, count, DO_AND);
    if (!masked || !is_truth(ir, masked->x)) return operate(ir, DO_CHOOSE, word, count, fill);
    Operation test = fold_test(ir, masked->x);
    if (test.condition == IF_NOT_BELOW) return operate(ir, DO_CHOOSE, fill, negation(ir, &test), word);
    if (test.condition == IF_EQUAL && same_operand(test.y, zero))
        return operate(ir, DO_CHOOSE, fill, test.x, word);
    return operate(ir, DO_CHOOSE, word, masked->x, fill);
}

// LEFT and RIGHT shift `fill` into `word`.
static Operand funnel(Ir *ir, OperationKind kind, Operand word, Operand fill, Operand count) {
    bool left = kind == DO_LEFT;
    if (same_operand(word, fill) || (is_constant(count) && count.offset >= 32))
        return shift(ir, DO_ROR, fill, left ? difference(ir, zero, count) : count);
    if (possible_bits(ir, count) == 32) return choice(ir, word, fill, count);
    if (possible_bits(ir, count) >= 32) return operate(ir, kind, word, count, fill);
    if (!left && is_sign_of(ir, fill, word)) return shift(ir, DO_SAR, word, count);
    if (same_operand(fill, zero) || same_operand(count, zero))
        return shift(ir, left ? DO_SHL : DO_SHR, word, count);
    if (!is_constant(count)) return operate(ir, kind, word, count, fill);
    Operand kept = shift(ir, left ? DO_SHL : DO_SHR, word, count);
    return fold_binary(ir, DO_OR, kept, shift(ir, left ? DO_SHR : DO_SHL, fill, constant(32 - count.offset)));
}

// Compiled C uses SWAP to move a byte or half a word.
static Operand swap(Ir *ir, Operand word, Operand count) {
    if (is_multiple(ir, count, 16)) return shift(ir, DO_ROR, word, count);
    return operate(ir, is_multiple(ir, count, 8) ? DO_SWAP_BYTES : DO_SWAP, word, count, zero);
}

Operand fold_instruction(Ir *ir, uint8_t opcode, Operand c, Operand b, Operand a) {
    switch (opcode) {
    case OP_ADD: return fold_binary(ir, DO_ADD, b, a);
    case OP_SUB: return fold_binary(ir, DO_SUB, b, a);
    case OP_MUL: return fold_binary(ir, DO_MUL, b, a);
    case OP_AND: return fold_binary(ir, DO_AND, b, a);
    case OP_OR: return fold_binary(ir, DO_OR, b, a);
    case OP_XOR: return fold_binary(ir, DO_XOR, b, a);
    case OP_SWAP: return swap(ir, b, a);
    case OP_COMBINE: return sum(ir, scaled(ir, b, constant(COMBINE_BASE)), a);
    case OP_ULESS: return compare(ir, IF_BELOW, b, a);
    case OP_SLESS: return compare(ir, IF_LESS, b, a);
    case OP_ZERO: return is_zero(ir, a);
    case OP_SIGN: return shift(ir, DO_SAR, a, constant(31));
    case OP_LOG2: return operate(ir, DO_LOG2, a, zero, zero);
    case OP_COUNT: return operate(ir, DO_COUNT, a, zero, zero);
    case OP_LEFT: return funnel(ir, DO_LEFT, c, b, a);
    default: return funnel(ir, DO_RIGHT, c, b, a);
    }
}

static void need_exit(const Ir *ir, const Exit *exit, bool *needed) {
    needed[exit->target.value] = true;
    for (unsigned i = 0; i < exit->write_count; i++)
        needed[ir->writes[exit->first_write + i].word.value] = true;
}

void ir_prune(Ir *ir) {
    bool needed[MAX_VALUES] = {false};
    need_exit(ir, last_exit(ir), needed);
    for (unsigned i = 1; i <= ir->carried; i++) needed[i] = needed[ir->operations[i].z.value] = true;
    for (unsigned i = ir->operation_count - 1; i; i--) {
        Operation *operation = &ir->operations[i];
        if (!needed[i] && !has_effect(operation)) *operation = (Operation){.kind = DO_NOTHING};
        needed[operation->x.value] = needed[operation->y.value] = needed[operation->z.value] = true;
        if (has_exit(operation)) need_exit(ir, &ir->exits[operation->exit], needed);
    }
}
