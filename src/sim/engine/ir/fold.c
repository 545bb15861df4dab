#include "sim/engine/ir/fold.h"

#include "isa/opcodes.h"
#include "sim/engine/ir/arithmetic.h"

// Reusing older results would cost more in registers than it saves.
enum { RECENT_OPERATIONS = 16 };

static const Operand zero = {0, 0};

Operand draft_append(Draft *draft, Operation operation) {
    draft->operations[draft->operation_count] = operation;
    return (Operand){(Value)draft->operation_count++, 0};
}

Value draft_find(const Draft *draft, const Operation *operation) {
    for (unsigned i = draft->operation_count - 1; i && i + RECENT_OPERATIONS >= draft->operation_count; i--) {
        const Operation *old = &draft->operations[i];
        if (old->kind == operation->kind && old->condition == operation->condition &&
            same_operand(old->x, operation->x) && same_operand(old->y, operation->y) &&
            same_operand(old->z, operation->z))
            return (Value)i;
    }
    return 0;
}

static Operand find_or_append(Draft *draft, Operation operation) {
    Value old = draft_find(draft, &operation);
    return old ? (Operand){old, 0} : draft_append(draft, operation);
}

static Operand bare(Operand operand) {
    return (Operand){operand.value, 0};
}

static Operand as_value(Draft *draft, Operand operand) {
    if (!operand.offset) return operand;
    return find_or_append(draft,
                          (Operation){.kind = DO_ADD, .x = bare(operand), .y = constant(operand.offset)});
}

static Operand as_value_or_constant(Draft *draft, Operand operand) {
    return is_constant(operand) ? operand : as_value(draft, operand);
}

static Operand operate(Draft *draft, OperationKind kind, Operand x, Operand y, Operand z) {
    if (is_constant(x) && is_constant(y) && is_constant(z))
        return constant(compute(kind, x.offset, y.offset, z.offset));
    x = as_value(draft, x);
    y = as_value_or_constant(draft, y);
    z = as_value_or_constant(draft, z);
    return find_or_append(draft, (Operation){.kind = (uint8_t)kind, .x = x, .y = y, .z = z});
}

// The operation that gave exactly this word, if it is of that kind.
static const Operation *made_by(const Draft *draft, Operand word, OperationKind kind) {
    const Operation *operation = &draft->operations[word.value];
    return !word.offset && operation->kind == kind ? operation : NULL;
}

bool is_truth(const Draft *draft, Operand word) {
    return made_by(draft, word, DO_COMPARE);
}

// The bits that may be set. It knows just the ways in which shift counts are commonly made.
static Word possible_bits(const Draft *draft, Operand word) {
    if (is_constant(word)) return word.offset;
    const Operation *operation = made_by(draft, word, DO_AND);
    if (operation && is_constant(operation->y)) return operation->y.offset;
    operation = made_by(draft, word, DO_SHL);
    if (operation && is_constant(operation->y))
        return possible_bits(draft, operation->x) << operation->y.offset;
    return ~(Word)0;
}

static bool is_multiple(const Draft *draft, Operand word, Word power_of_two) {
    return (possible_bits(draft, bare(word)) | word.offset) % power_of_two == 0;
}

static bool is_power_of_two(Operand word) {
    return is_constant(word) && word.offset && !(word.offset & (word.offset - 1));
}

static Operand shift(Draft *draft, OperationKind kind, Operand x, Operand count) {
    return same_operand(count, zero) ? x : operate(draft, kind, x, count, zero);
}

static Operand sum(Draft *draft, Operand x, Operand y) {
    if (is_constant(x)) return plus(y, x.offset);
    if (is_constant(y)) return plus(x, y.offset);
    return plus(operate(draft, DO_ADD, bare(x), bare(y), zero), x.offset + y.offset);
}

static Operand difference(Draft *draft, Operand x, Operand y) {
    if (x.value == y.value) return constant(x.offset - y.offset);
    if (is_constant(y)) return plus(x, -y.offset);
    return plus(operate(draft, DO_SUB, bare(x), bare(y), zero), x.offset - y.offset);
}

static Operand scaled(Draft *draft, Operand x, Operand factor) {
    if (!factor.offset) return zero;
    Operand product = is_power_of_two(factor)
                          ? shift(draft, DO_SHL, bare(x), constant(instruction_LOG2(factor.offset)))
                          : operate(draft, DO_MUL, bare(x), factor, zero);
    return plus(product, x.offset * factor.offset);
}

static Operand compare(Draft *draft, Condition condition, Operand x, Operand y);

static Operand negation(Draft *draft, const Operation *comparison) {
    return compare(draft, opposite(comparison->condition), comparison->x, comparison->y);
}

static Operand logic(Draft *draft, OperationKind kind, Operand x, Operand y) {
    if (same_operand(y, zero)) return kind == DO_AND ? zero : x;
    if (same_operand(y, constant(~(Word)0))) {
        if (kind != DO_XOR) return kind == DO_AND ? x : y;
        if (is_truth(draft, x)) return negation(draft, &draft->operations[x.value]);
    }
    const Operation *swapped = made_by(draft, x, DO_SWAP_BYTES);
    if (swapped && kind == DO_AND && is_constant(y) && y.offset <= UINT8_MAX)
        x = shift(draft, DO_SHR, swapped->x, swapped->y);
    if (kind == DO_AND && is_constant(y) && !(possible_bits(draft, x) & ~y.offset)) return x;
    return operate(draft, kind, x, y, zero);
}

Operand fold_binary(Draft *draft, OperationKind kind, Operand x, Operand y) {
    switch (kind) {
    case DO_ADD: return sum(draft, x, y);
    case DO_SUB: return difference(draft, x, y);
    case DO_MUL:
        if (is_constant(y)) return scaled(draft, x, y);
        if (is_constant(x)) return scaled(draft, y, x);
        break;
    case DO_AND:
    case DO_OR:
    case DO_XOR: return is_constant(x) ? logic(draft, kind, y, x) : logic(draft, kind, x, y);
    case DO_UDIV:
        if (is_power_of_two(y)) return shift(draft, DO_SHR, x, constant(instruction_LOG2(y.offset)));
        break;
    case DO_SDIV: // it rounds down, like the shift
        if (is_power_of_two(y) && (int32_t)y.offset > 0)
            return shift(draft, DO_SAR, x, constant(instruction_LOG2(y.offset)));
        break;
    default: break;
    }
    return operate(draft, kind, x, y, zero);
}

static Operand compare(Draft *draft, Condition condition, Operand x, Operand y) {
    if (is_constant(x) && is_constant(y))
        return constant(alu_truth(condition_holds(condition, x.offset, y.offset)));
    Word greatest = condition == IF_BELOW ? UINT32_MAX : INT32_MAX;
    if ((condition == IF_BELOW || condition == IF_LESS) && is_constant(x) && x.offset != greatest)
        return compare(draft, opposite(condition), y, plus(x, 1));
    x = as_value(draft, x);
    y = as_value_or_constant(draft, y);
    return find_or_append(draft,
                          (Operation){.kind = DO_COMPARE, .condition = (uint8_t)condition, .x = x, .y = y});
}

Operation fold_test(Draft *draft, Operand word) {
    Operation test = {
        .kind = DO_GUARD, .condition = IF_UNEQUAL, .x = bare(word), .y = constant(-word.offset)};
    const Operation *source = &draft->operations[word.value];
    if (word.offset) return test;
    if (source->kind == DO_COMPARE) test.condition = source->condition;
    if (source->kind == DO_COMPARE || source->kind == DO_SUB || source->kind == DO_XOR) {
        test.x = source->x;
        test.y = source->y;
    }
    return test;
}

static Operand is_zero(Draft *draft, Operand word) {
    Operation test = fold_test(draft, word);
    return negation(draft, &test);
}

static bool is_sign_of(const Draft *draft, Operand sign, Operand word) {
    const Operation *operation = made_by(draft, sign, DO_SAR);
    if (!operation || !same_operand(operation->y, constant(31))) return false;
    const Operation *added = made_by(draft, operation->x, DO_ADD);
    return same_operand(operation->x, word) ||
           (added && is_constant(added->y) && same_operand(plus(added->x, added->y.offset), word));
}

// A count of 0 or 32 gives the word or the fill, which is how compiled C chooses without a branch.
static Operand choice(Draft *draft, Operand word, Operand fill, Operand count) {
    const Operation *masked = made_by(draft, count, DO_AND);
    if (!masked || !is_truth(draft, masked->x)) return operate(draft, DO_CHOOSE, word, count, fill);
    Operation test = fold_test(draft, masked->x);
    if (test.condition == IF_NOT_BELOW) return operate(draft, DO_CHOOSE, fill, negation(draft, &test), word);
    if (test.condition == IF_EQUAL && same_operand(test.y, zero))
        return operate(draft, DO_CHOOSE, fill, test.x, word);
    return operate(draft, DO_CHOOSE, word, masked->x, fill);
}

// LEFT and RIGHT shift `fill` into `word`.
static Operand funnel(Draft *draft, OperationKind kind, Operand word, Operand fill, Operand count) {
    bool left = kind == DO_LEFT;
    if (same_operand(word, fill) || (is_constant(count) && count.offset >= 32))
        return shift(draft, DO_ROR, fill, left ? difference(draft, zero, count) : count);
    if (possible_bits(draft, count) == 32) return choice(draft, word, fill, count);
    if (possible_bits(draft, count) >= 32) return operate(draft, kind, word, count, fill);
    if (!left && is_sign_of(draft, fill, word)) return shift(draft, DO_SAR, word, count);
    if (same_operand(fill, zero) || same_operand(count, zero))
        return shift(draft, left ? DO_SHL : DO_SHR, word, count);
    if (!is_constant(count)) return operate(draft, kind, word, count, fill);
    Operand kept = shift(draft, left ? DO_SHL : DO_SHR, word, count);
    return fold_binary(draft, DO_OR, kept,
                       shift(draft, left ? DO_SHR : DO_SHL, fill, constant(32 - count.offset)));
}

// Compiled C uses SWAP to move a byte or half a word.
static Operand swap(Draft *draft, Operand word, Operand count) {
    if (is_multiple(draft, count, 16)) return shift(draft, DO_ROR, word, count);
    return operate(draft, is_multiple(draft, count, 8) ? DO_SWAP_BYTES : DO_SWAP, word, count, zero);
}

Operand fold_instruction(Draft *draft, uint8_t opcode, Operand c, Operand b, Operand a) {
    switch (opcode) {
    case OP_ADD: return fold_binary(draft, DO_ADD, b, a);
    case OP_SUB: return fold_binary(draft, DO_SUB, b, a);
    case OP_MUL: return fold_binary(draft, DO_MUL, b, a);
    case OP_AND: return fold_binary(draft, DO_AND, b, a);
    case OP_OR: return fold_binary(draft, DO_OR, b, a);
    case OP_XOR: return fold_binary(draft, DO_XOR, b, a);
    case OP_SWAP: return swap(draft, b, a);
    case OP_COMBINE: return sum(draft, scaled(draft, b, constant(COMBINE_BASE)), a);
    case OP_ULESS: return compare(draft, IF_BELOW, b, a);
    case OP_SLESS: return compare(draft, IF_LESS, b, a);
    case OP_ZERO: return is_zero(draft, a);
    case OP_SIGN: return shift(draft, DO_SAR, a, constant(31));
    case OP_LOG2: return operate(draft, DO_LOG2, a, zero, zero);
    case OP_COUNT: return operate(draft, DO_COUNT, a, zero, zero);
    case OP_LEFT: return funnel(draft, DO_LEFT, c, b, a);
    default: return funnel(draft, DO_RIGHT, c, b, a);
    }
}

static void need_exit(const Draft *draft, const Exit *exit, bool *needed) {
    needed[exit->target.value] = true;
    for (unsigned i = 0; i < exit->write_count; i++)
        needed[draft->writes[exit->first_write + i].word.value] = true;
}

void draft_prune(Draft *draft) {
    bool needed[MAX_VALUES] = {false};
    need_exit(draft, last_exit(draft), needed);
    for (unsigned i = 1; i <= draft->carried; i++) needed[i] = needed[draft->operations[i].z.value] = true;
    for (unsigned i = draft->operation_count - 1; i; i--) {
        Operation *operation = &draft->operations[i];
        if (!needed[i] && !has_effect(operation)) *operation = (Operation){.kind = DO_NOTHING};
        needed[operation->x.value] = needed[operation->y.value] = needed[operation->z.value] = true;
        if (has_exit(operation)) need_exit(draft, &draft->exits[operation->exit], needed);
    }
}
