#include "sim/engine/ir/fold.h"

#include "isa/opcodes.h"
#include "sim/engine/ir/alias.h"
#include "sim/engine/ir/arithmetic.h"
#include "sim/engine/ir/multiply.h"

enum { MAX_SCALE = 3 }; // the shift that hosts can add for nothing

static const Operand zero = {0, 0}, all_ones = {0, ~(Word)0};

static Operand as_value_or_constant(Ir *ir, Operand operand) {
    return is_constant(operand) ? operand : ir_as_value(ir, operand);
}

// Conditions

// The operation, if the value is one of two constants, as the result of a comparison is.
static const Operation *two_valued(const Ir *ir, Value value) {
    const Operation *source = &ir->operations[value];
    return source->kind == DO_SELECT && is_constant(source->z) && is_constant(source->w) ? source : NULL;
}

static Operand select_by(Ir *ir, const Operation *test, Operand yes, Operand no) {
    if (is_constant(test->x) && is_constant(test->y))
        return condition_holds(test->condition, test->x.offset, test->y.offset) ? yes : no;
    if (same_operand(yes, no)) return yes;
    Operation select = {.kind = DO_SELECT, .condition = test->condition, .y = test->y, .z = yes, .w = no};
    select.x = ir_as_value(ir, test->x);
    select.y = as_value_or_constant(ir, select.y);
    return ir_find_or_append(ir, select);
}

Operation fold_test(Ir *ir, Operand word) {
    Operation test = {
        .kind = DO_GUARD, .condition = IF_UNEQUAL, .x = bare(word), .y = constant(-word.offset)};
    const Operation *source = &ir->operations[word.value];
    if (two_valued(ir, word.value)) {
        bool if_holds = source->z.offset + word.offset, otherwise = source->w.offset + word.offset;
        if (if_holds == otherwise) return test;
        test.condition = if_holds ? source->condition : (uint8_t)opposite(source->condition);
    } else if (made_by(ir, word, DO_AND)) {
        test.condition = IF_OVERLAPPING;
    } else if (!made_by(ir, word, DO_SUB) && !made_by(ir, word, DO_XOR)) {
        return test;
    }
    test.x = source->x;
    test.y = source->y;
    return test;
}

Operand fold_select(Ir *ir, Operand word, Operand yes, Operand no) {
    Operation test = fold_test(ir, word);
    return select_by(ir, &test, yes, no);
}

Operand fold_nonzero(const Ir *ir, Operand word) {
    const Operation *source = two_valued(ir, word.value);
    if (source && source->w.offset + word.offset == 0) return plus(source->z, word.offset);
    if (source && source->z.offset + word.offset == 0) return plus(source->w, word.offset);
    Word bits = possible_bits(ir, word);
    return bits & (bits - 1) ? word : constant(bits);
}

static Operand compare(Ir *ir, Condition condition, Operand x, Operand y) {
    Word greatest = condition == IF_BELOW ? UINT32_MAX : INT32_MAX;
    Operation test = {.condition = (uint8_t)condition, .x = x, .y = y};
    if (is_constant(x) && x.offset != greatest) // hosts want the constant second
        test = (Operation){.condition = (uint8_t)opposite(condition), .x = y, .y = plus(x, 1)};
    return select_by(ir, &test, all_ones, zero);
}

// Arithmetic

// Works out both results, if one operand is two-valued and the others are constant.
static Operand operate_on_choice(Ir *ir, OperationKind kind, Operand x, Operand y, Word z) {
    const Operation *choice = two_valued(ir, x.value | y.value);
    Word results[2];
    for (unsigned i = 0; i < 2; i++) {
        Word chosen = (i ? choice->w : choice->z).offset;
        results[i] = compute(kind, x.offset + (x.value ? chosen : 0), y.offset + (y.value ? chosen : 0), z);
    }
    return select_by(ir, choice, constant(results[0]), constant(results[1]));
}

static Operand operate(Ir *ir, OperationKind kind, Operand x, Operand y, Operand z) {
    bool divides = kind == DO_UDIV || kind == DO_SDIV;
    if (is_constant(x) && is_constant(y) && is_constant(z))
        return constant(compute(kind, x.offset, y.offset, z.offset));
    if (!divides && is_constant(z) && (is_constant(x) || is_constant(y)) && two_valued(ir, x.value | y.value))
        return operate_on_choice(ir, kind, x, y, z.offset);
    x = ir_as_value(ir, x);
    y = as_value_or_constant(ir, y);
    z = as_value_or_constant(ir, z);
    return ir_find_or_append(ir, (Operation){.kind = (uint8_t)kind, .x = x, .y = y, .z = z});
}

static bool is_multiple(const Ir *ir, Operand word, Word power_of_two) {
    return possible_bits(ir, word) % power_of_two == 0;
}

static bool is_power_of_two(Operand word) {
    return is_constant(word) && word.offset && !(word.offset & (word.offset - 1));
}

static const Operation *small_shift(const Ir *ir, Operand word) {
    const Operation *shift = made_by(ir, bare(word), DO_SHL);
    return shift && is_constant(shift->y) && shift->y.offset <= MAX_SCALE ? shift : NULL;
}

static Operand sum(Ir *ir, Operand x, Operand y) {
    if (is_constant(x)) return plus(y, x.offset);
    if (is_constant(y)) return plus(x, y.offset);
    Word offset = x.offset + y.offset;
    const Operation *shift = small_shift(ir, y);
    if (shift) return plus(operate(ir, DO_ADD_SCALED, bare(x), shift->x, shift->y), offset);
    if (small_shift(ir, x)) return sum(ir, y, x);
    return plus(find_high_product(ir, operate(ir, DO_ADD, bare(x), bare(y), zero)), offset);
}

static Operand difference(Ir *ir, Operand x, Operand y) {
    if (x.value == y.value) return constant(x.offset - y.offset);
    if (is_constant(y)) return plus(x, -y.offset);
    return plus(operate(ir, DO_SUB, bare(x), bare(y), zero), x.offset - y.offset);
}

static Operand scaled(Ir *ir, Operand x, Operand factor) {
    if (factor.offset <= 1) return factor.offset ? x : zero;
    Operand product = is_power_of_two(factor)
                          ? operate(ir, DO_SHL, bare(x), constant(instruction_LOG2(factor.offset)), zero)
                          : operate(ir, DO_MUL, bare(x), factor, zero);
    return plus(product, x.offset * factor.offset);
}

static Operand shift(Ir *ir, OperationKind kind, Operand x, Operand count);

static Operand masked(Ir *ir, Operand x, Word mask) {
    const Operation *swapped = made_by(ir, x, DO_SWAP_BYTES), *inner = made_by(ir, x, DO_AND);
    if (swapped && mask <= UINT8_MAX) return masked(ir, shift(ir, DO_SHR, swapped->x, swapped->y), mask);
    if (inner && is_constant(inner->y)) return masked(ir, inner->x, mask & inner->y.offset);
    if (!(x.offset & bits_up_to(mask))) x = bare(x);
    Word bits = possible_bits(ir, x);
    if (!(bits & mask)) return zero;
    return bits & ~mask ? operate(ir, DO_AND, x, constant(mask), zero) : x;
}

// Two shifts of one word that make a rotation; gives the one to the right.
static const Operation *halves_of_rotation(const Ir *ir, Operand x, Operand y) {
    const Operation *right = made_by(ir, x, DO_SHR);
    if (!right || !is_constant(right->y)) return NULL;
    const Operation *left = made_with(ir, y, DO_SHL, 32 - right->y.offset);
    return left && same_operand(left->x, right->x) ? right : NULL;
}

static Operand logic(Ir *ir, OperationKind kind, Operand x, Operand y) {
    if (kind == DO_AND && is_constant(y)) return masked(ir, x, y.offset);
    if (same_operand(y, zero)) return x;
    if (same_operand(x, y)) return kind == DO_XOR ? zero : x;
    if (kind == DO_OR && same_operand(y, all_ones)) return y;
    const Operation *rotation = halves_of_rotation(ir, x, y);
    if (!rotation) rotation = halves_of_rotation(ir, y, x);
    if (rotation && kind != DO_AND) return shift(ir, DO_ROR, rotation->x, rotation->y);
    return operate(ir, kind, x, y, zero);
}

static Operand extended(Ir *ir, Operand x, Word bits) {
    const Operation *load = made_by(ir, x, DO_LOAD);
    if (!load || 8u * load->width != bits || is_overwritten(ir, x.value, ir->operation_count - 1))
        return operate(ir, DO_EXTEND, x, constant(bits), zero);
    Operation signed_load = *load;
    signed_load.is_signed = true;
    return ir_append(ir, signed_load);
}

// A shift to the right that undoes one to the left only clears or extends.
static Operand shifted_right(Ir *ir, OperationKind kind, Operand x, Word count) {
    if (kind == DO_SAR && possible_bits(ir, x) <= INT32_MAX) kind = DO_SHR;
    if (!(possible_bits(ir, x) >> count)) return zero;
    Operand shifted = ir_with_offset(ir, x);
    const Operation *left = made_with(ir, bare(shifted), DO_SHL, count);
    if (left) {
        Operand word = plus(left->x, shifted.offset >> count);
        if (kind == DO_SHR) return masked(ir, word, ~(Word)0 >> count);
        if (count == 16 || count == 24) return extended(ir, word, 32 - count);
    }
    return operate(ir, kind, x, constant(count), zero);
}

// These take their count modulo 32.
static Operand shift(Ir *ir, OperationKind kind, Operand x, Operand count) {
    const Operation *mask = made_with(ir, count, DO_AND, 31);
    if (mask) count = mask->x;
    if (!is_constant(count)) return operate(ir, kind, x, count, zero);
    Word places = count.offset % 32;
    if (!places) return x;
    if (kind == DO_SHL) return scaled(ir, x, constant(1u << places));
    return kind == DO_ROR ? operate(ir, kind, x, constant(places), zero) : shifted_right(ir, kind, x, places);
}

Operand fold_binary(Ir *ir, OperationKind kind, Operand x, Operand y) {
    if (commutes(kind) && is_constant(x) && !is_constant(y)) return fold_binary(ir, kind, y, x);
    switch (kind) {
    case DO_ADD: return sum(ir, x, y);
    case DO_SUB: return difference(ir, x, y);
    case DO_MUL: return is_constant(y) ? scaled(ir, x, y) : operate(ir, kind, x, y, zero);
    case DO_AND:
    case DO_OR:
    case DO_XOR: return logic(ir, kind, x, y);
    case DO_SHL:
    case DO_SHR:
    case DO_SAR:
    case DO_ROR: return shift(ir, kind, x, y);
    case DO_EXTEND: return extended(ir, x, y.offset);
    case DO_UDIV:
    case DO_SDIV:
        if (is_constant(y) && (int32_t)y.offset > 0) return divide_by_constant(ir, kind, x, y.offset);
        break;
    default: break;
    }
    return operate(ir, kind, x, y, zero);
}

bool is_sign_of(const Ir *ir, Operand sign, Operand word) {
    const Operation *operation = made_with(ir, sign, DO_SAR, 31);
    return operation && same_operand(ir_with_offset(ir, operation->x), ir_with_offset(ir, word));
}

// LEFT and RIGHT shift `fill` into `word`. A count of 0 or 32 gives the one or the other, which is how
// compiled C chooses without a branch.
static Operand funnel(Ir *ir, OperationKind kind, Operand word, Operand fill, Operand count) {
    bool left = kind == DO_LEFT;
    if (same_operand(word, fill) || (is_constant(count) && count.offset >= 32))
        return shift(ir, DO_ROR, fill, left ? difference(ir, zero, count) : count);
    if (possible_bits(ir, count) == 32) return fold_select(ir, count, fill, word);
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
    case OP_ZERO: return fold_select(ir, a, zero, all_ones);
    case OP_SIGN: return shift(ir, DO_SAR, a, constant(31));
    case OP_LOG2: return operate(ir, DO_LOG2, a, zero, zero);
    case OP_COUNT: return operate(ir, DO_COUNT, a, zero, zero);
    case OP_LEFT: return funnel(ir, DO_LEFT, c, b, a);
    default: ASSERT(opcode == OP_RIGHT); return funnel(ir, DO_RIGHT, c, b, a);
    }
}
