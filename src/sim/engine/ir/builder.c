#include "sim/engine/ir/builder.h"

#include "sim/engine/ir/arithmetic.h"

// Reusing older results would cost more in registers than it saves.
enum { RECENT_OPERATIONS = 96 };

// For a number of at most `greatest` that is a multiple of the lowest of `bits`.
static Word bits_of_range(uint64_t greatest, Word bits) {
    return bits_up_to(greatest > UINT32_MAX ? UINT32_MAX : (Word)greatest) & (bits | -bits);
}

static Word bits_of_sum(Word x, Word y) {
    return x & y ? bits_of_range((uint64_t)x + y, x | y) : x | y;
}

Word possible_bits(const Ir *ir, Operand word) {
    return bits_of_sum(ir->operations[word.value].bits, word.offset);
}

static Word bits_of_result(const Ir *ir, const Operation *operation) {
    Word x = possible_bits(ir, operation->x), y = possible_bits(ir, operation->y), all = ~(Word)0;
    bool y_is_known = is_constant(operation->y);
    switch (operation->kind) {
    case DO_NOTHING: return 0;
    case DO_ADD: return bits_of_sum(x, y);
    case DO_ADD_SCALED: return bits_of_sum(x, y << operation->z.offset);
    case DO_SUB: return bits_of_range(all, x | y);
    case DO_MUL: return bits_of_range((uint64_t)x * y, (x & -x) * (y & -y));
    case DO_UDIV: return bits_up_to(x);
    case DO_AND: return x & y;
    case DO_OR:
    case DO_XOR: return x | y;
    case DO_SHR: return y_is_known ? compute(DO_SHR, x, y, 0) : bits_up_to(x);
    case DO_SHL:
    case DO_SAR:
    case DO_ROR: return y_is_known ? compute(operation->kind, x, y, 0) : all;
    case DO_LOG2: {
        const Operation *source = made_by(ir, operation->x, DO_OR);
        return source && source->y.offset ? 31 : all;
    }
    case DO_SELECT: return possible_bits(ir, operation->z) | possible_bits(ir, operation->w);
    case DO_LOAD: return operation->is_signed ? all : all >> (32 - 8 * operation->width);
    default: return all;
    }
}

Operand ir_append(Ir *ir, Operation operation) {
    ASSERT(ir->operation_count < MAX_VALUES);
    for (unsigned i = 0; i < OPERANDS; i++)
        ASSERT(!operand_value(&operation, i) || operand_value(&operation, i) < ir->operation_count);
    operation.bits = ir->operation_count ? bits_of_result(ir, &operation) : 0;
    ir->operations[ir->operation_count] = operation;
    return (Operand){(Value)ir->operation_count++, 0};
}

static bool same_operation(const Operation *first, const Operation *second) {
    return first->kind == second->kind && same_operand(first->x, second->x) &&
           same_operand(first->y, second->y) && same_operand(first->z, second->z) &&
           same_operand(first->w, second->w) && first->condition == second->condition &&
           first->displacement == second->displacement;
}

Value ir_find(const Ir *ir, const Operation *operation) {
    ASSERT(!accesses_memory(operation));
    unsigned last = ir->operation_count - 1;
    unsigned oldest = operation->kind != DO_GUARD && last > RECENT_OPERATIONS ? last - RECENT_OPERATIONS : 0;
    for (unsigned i = 0; i < OPERANDS; i++)
        if (operand_value(operation, i) > oldest) oldest = operand_value(operation, i);
    for (unsigned i = last; i > oldest; i--)
        if (same_operation(&ir->operations[i], operation)) return (Value)i;
    return 0;
}

Operand ir_find_or_append(Ir *ir, Operation operation) {
    Value old = ir_find(ir, &operation);
    return old ? (Operand){old, 0} : ir_append(ir, operation);
}

Operand ir_as_value(Ir *ir, Operand operand) {
    if (!operand.offset) return operand;
    return ir_find_or_append(ir,
                             (Operation){.kind = DO_ADD, .x = bare(operand), .y = constant(operand.offset)});
}

Operand ir_with_offset(const Ir *ir, Operand operand) {
    const Operation *source = &ir->operations[operand.value];
    bool is_sum = source->kind == DO_ADD && is_constant(source->y);
    return is_sum ? plus(source->x, source->y.offset + operand.offset) : operand;
}

const Operation *made_by(const Ir *ir, Operand word, OperationKind kind) {
    const Operation *operation = &ir->operations[word.value];
    return !word.offset && operation->kind == kind ? operation : NULL;
}

const Operation *made_with(const Ir *ir, Operand word, OperationKind kind, Word y) {
    const Operation *operation = made_by(ir, word, kind);
    return operation && same_operand(operation->y, constant(y)) ? operation : NULL;
}
