// The pure operations. Each computes into `result`, which may be the register of an operand.
#include "sim/engine/ir/arithmetic.h"
#include "sim/engine/jit/x86/translation.h"

static void apply(const X86Translation *translation, Alu operation, Register name, Operand operand) {
    if (is_constant(operand))
        x86_alu_constant(translation->code, operation, in(name), operand.offset);
    else
        x86_alu(translation->code, operation, name, x86_location(translation, operand.value));
}

static void alu(const X86Translation *translation, const Operation *operation, Register result, Alu kind) {
    x86_move(translation, in(result), operation->x);
    apply(translation, kind, result, operation->y);
}

static void add(const X86Translation *translation, const Operation *operation, Register result) {
    X86Operand x = x86_location(translation, operation->x.value),
               y = x86_location(translation, operation->y.value);
    if (is_constant(operation->y))
        x86_move(translation, in(result), plus(operation->x, operation->y.offset));
    else if (!x.in_memory && !y.in_memory && x.base != result)
        x86_instruction(translation->code, X86_LEA, result, at_index(x.base, y.base, 0, 0));
    else
        alu(translation, operation, result, ALU_ADD);
}

static void add_scaled(const X86Translation *translation, const Operation *operation, Register result) {
    Register x = x86_fetch(translation, operation->x, RAX), y = x86_fetch(translation, operation->y, RCX);
    x86_instruction(translation->code, X86_LEA, result, at_index(x, y, operation->z.offset, 0));
}

static void mask(const X86Translation *translation, const Operation *operation, Register result) {
    bool byte = same_operand(operation->y, constant(UINT8_MAX));
    if (byte || same_operand(operation->y, constant(UINT16_MAX)))
        x86_instruction(translation->code, byte ? X86_LOAD_BYTE : X86_LOAD_HALF, result,
                        x86_location(translation, operation->x.value));
    else
        alu(translation, operation, result, ALU_AND);
}

static void extend(const X86Translation *translation, const Operation *operation, Register result) {
    x86_instruction(translation->code,
                    (operation->y.offset == 8 ? X86_LOAD_BYTE : X86_LOAD_HALF) + X86_SIGN_EXTENDED, result,
                    x86_location(translation, operation->x.value));
}

static void multiply_high(const X86Translation *translation, const Operation *operation, Register result) {
    x86_move(translation, in(result), operation->x);
    x86_instruction(translation->code, WIDE | X86_IMUL, result,
                    in(x86_fetch(translation, operation->y, RCX)));
    x86_wide_shift(translation->code, SHIFT_SHR, result, 32);
}

static void subtract(const X86Translation *translation, const Operation *operation, Register result) {
    if (!is_constant(operation->x)) {
        alu(translation, operation, result, ALU_SUB);
        return;
    }
    x86_move(translation, in(result), operation->y);
    x86_instruction(translation->code, X86_UNARY, UNARY_NEG, in(result));
}

static void multiply(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    if (is_constant(operation->y)) {
        x86_instruction(code, X86_IMUL_CONSTANT, result, x86_location(translation, operation->x.value));
        x86_number(code, operation->y.offset, 4);
    } else {
        x86_move(translation, in(result), operation->x);
        x86_instruction(code, X86_IMUL, result, x86_location(translation, operation->y.value));
    }
}

// Signed division is done in 64 bits, where -2^31 / -1 does not trap. A negative remainder moves the quotient
// by one, against the sign of the divisor.
static void divide_signed(Buffer *code) {
    x86_instruction(code, X86_LOAD_SIGNED, RAX, in(RAX));
    x86_instruction(code, X86_LOAD_SIGNED, RCX, in(RCX));
    x86_short(code, X86_EXTEND_RAX, RAX);
    x86_instruction(code, WIDE | X86_UNARY, UNARY_IDIV, in(RCX));
    x86_shift(code, SHIFT_SAR, RDX, 31);
    x86_shift(code, SHIFT_SAR, RCX, 31);
    x86_alu_constant(code, ALU_OR, in(RCX), 1);
    x86_alu(code, ALU_AND, RCX, in(RDX));
    x86_alu(code, ALU_SUB, RAX, in(RCX));
}

static void divide(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    x86_move(translation, in(RAX), operation->x);
    x86_move(translation, in(RCX), operation->y);
    x86_short(code, X86_PUSH, RDX);
    if (operation->kind == DO_SDIV) {
        divide_signed(code);
    } else {
        x86_alu(code, ALU_XOR, RDX, in(RDX));
        x86_instruction(code, X86_UNARY, UNARY_DIV, in(RCX));
    }
    x86_short(code, X86_POP, RDX);
    x86_load(code, result, in(RAX));
}

static void shift(const X86Translation *translation, const Operation *operation, Register result,
                  unsigned kind) {
    Buffer *code = translation->code;
    X86Operand x = x86_location(translation, operation->x.value);
    bool has_bmi2 = translation->features & HAS_BMI2, is_known = is_constant(operation->y);
    if (has_bmi2 && is_known && kind == SHIFT_ROR) {
        x86_rotate(code, result, x, operation->y.offset);
    } else if (has_bmi2 && !is_known && kind != SHIFT_ROR) {
        x86_shift_by(code, kind, result, x, x86_fetch(translation, operation->y, RCX));
    } else if (is_known) {
        x86_load(code, result, x);
        x86_shift(code, kind, result, operation->y.offset);
    } else {
        x86_move(translation, in(RCX), operation->y);
        x86_load(code, result, x);
        x86_instruction(code, X86_SHIFT_BY_CL, kind, in(result));
    }
}

// LEFT and RIGHT shift the word x and the fill z as one number of 64 bits, by a count that is not constant.
// From 32 up it rotates the fill.
static void funnel(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    bool left = operation->kind == DO_LEFT;
    x86_move(translation, in(RAX), operation->x);
    x86_move(translation, in(RCX), operation->z);
    bool may_rotate = translation->ir->operations[operation->y.value].bits >= 32;
    if (may_rotate) {
        x86_alu_constant(code, ALU_CMP, x86_location(translation, operation->y.value), 32);
        x86_instruction(code, X86_CMOV + ON_NOT_BELOW, RAX, in(RCX));
    }
    x86_join(code, RAX, left ? RAX : RCX, left ? RCX : RAX);
    x86_move(translation, in(RCX), operation->y);
    if (may_rotate) x86_alu_constant(code, ALU_AND, in(RCX), 31);
    x86_instruction(code, WIDE | X86_SHIFT_BY_CL, left ? SHIFT_SHL : SHIFT_SHR, in(RAX));
    if (left) x86_wide_shift(code, SHIFT_SHR, RAX, 32);
    x86_instruction(code, X86_LOAD, result, in(RAX));
}

static void logarithm(const X86Translation *translation, const Operation *operation, Register result) {
    bool may_be_zero = operation->bits > 31;
    if (may_be_zero) x86_set(translation->code, in(RCX), ~(Word)0);
    x86_instruction(translation->code, X86_BSR, result, x86_location(translation, operation->x.value));
    if (may_be_zero) x86_instruction(translation->code, X86_CMOV + ON_EQUAL, result, in(RCX));
}

static Word compute_in_c(Word x, Word y, OperationKind kind) {
    return compute(kind, x, y, 0);
}

// For what the host has no instruction. The stack is aligned within a block, and after these pushes.
static void call_c(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    x86_move(translation, in(RAX), operation->x);
    x86_move(translation, in(RCX), operation->y);
    _Static_assert(CALLER_SAVED % 2, "one more push aligns the stack");
    for (unsigned i = 0; i <= CALLER_SAVED; i++) x86_short(code, X86_PUSH, x86_value_registers[i]);
    x86_load(code, RDI, in(RAX));
    x86_load(code, RSI, in(RCX));
    x86_set(code, in(RDX), operation->kind);
    x86_set_wide(code, RAX, (uintptr_t)compute_in_c);
    x86_instruction(code, X86_INDIRECT, INDIRECT_CALL, in(RAX));
    for (unsigned i = CALLER_SAVED + 1; i--;) x86_short(code, X86_POP, x86_value_registers[i]);
    x86_instruction(code, X86_LOAD, result, in(RAX));
}

// Bit 3 of the count swaps the bytes in each half, and bit 4 the halves.
static void swap_bytes(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    x86_move(translation, in(RAX), operation->x);
    if (is_constant(operation->y)) { // with bit 3, or it would be a rotation
        x86_short(code, X86_BSWAP, RAX);
        if (!(operation->y.offset & 16)) x86_shift(code, SHIFT_ROR, RAX, 16);
    } else {
        X86Operand count = x86_location(translation, operation->y.value);
        x86_load(code, RCX, in(RAX));
        x86_short(code, X86_BSWAP, RCX);
        x86_shift(code, SHIFT_ROR, RCX, 16);
        x86_instruction(code, X86_UNARY, UNARY_TEST, count);
        x86_number(code, 8, 4);
        x86_instruction(code, X86_CMOV + ON_UNEQUAL, RAX, in(RCX));
        x86_load(code, RCX, count);
        x86_alu_constant(code, ALU_AND, in(RCX), 16);
        x86_instruction(code, X86_SHIFT_BY_CL, SHIFT_ROR, in(RAX));
    }
    x86_load(code, result, in(RAX));
}

static void count(const X86Translation *translation, const Operation *operation, Register result) {
    if (translation->features & HAS_POPCNT)
        x86_instruction(translation->code, X86_POPCNT, result, x86_location(translation, operation->x.value));
    else
        call_c(translation, operation, result);
}

Flag x86_test(const X86Translation *translation, const Operation *operation, Condition condition) {
    static const Flag flags[] = {
#define X(name, holds) ON_##name,
        CONDITIONS(X)
#undef X
    };
    Buffer *code = translation->code;
    bool tests_bits = condition == IF_DISJOINT || condition == IF_OVERLAPPING;
    X86Operand x = x86_location(translation, operation->x.value);
    ASSERT(!operation->x.offset);
    if (!is_constant(operation->y)) {
        x86_instruction(code, tests_bits ? X86_TEST : X86_CMP, x86_fetch(translation, operation->x, RCX),
                        x86_location(translation, operation->y.value));
    } else if (tests_bits) {
        x86_instruction(code, X86_UNARY, UNARY_TEST, x);
        x86_number(code, operation->y.offset, 4);
    } else {
        x86_alu_constant(code, ALU_CMP, x, operation->y.offset);
    }
    return flags[condition];
}

// Gives 1 or -1 if the condition holds, else 0.
static void compare(const X86Translation *translation, const Operation *operation, Condition condition,
                    Word yes, Register result) {
    Buffer *code = translation->code;
    bool is_zero_test = condition == IF_EQUAL && same_operand(operation->y, constant(0));
    if (yes != 1 && (condition == IF_BELOW || is_zero_test)) { // the carry says it
        x86_test(translation, &(Operation){.x = operation->x, .y = is_zero_test ? constant(1) : operation->y},
                 IF_BELOW);
        x86_alu(code, ALU_SBB, result, in(result));
        return;
    }
    x86_alu(code, ALU_XOR, RAX, in(RAX));
    x86_instruction(code, X86_SET + x86_test(translation, operation, condition), 0, in(RAX));
    if (yes != 1) x86_instruction(code, X86_UNARY, UNARY_NEG, in(RAX));
    x86_load(code, result, in(RAX));
}

static void choose(const X86Translation *translation, const Operation *operation, Register result) {
    Operand yes = operation->z, no = operation->w;
    Condition condition = operation->condition;
    bool takes_yes_first = same_operand(yes, constant(0)) ||
                           (!is_constant(yes) && is_in(x86_location(translation, yes.value), result));
    if (takes_yes_first) {
        yes = operation->w, no = operation->z;
        condition = opposite(condition);
    }
    if (same_operand(no, constant(0)) &&
        (same_operand(yes, constant(1)) || same_operand(yes, constant(~(Word)0)))) {
        compare(translation, operation, condition, yes.offset, result);
        return;
    }
    Flag flag = x86_test(translation, operation, condition);
    X86Operand other = in(x86_fetch(translation, yes, RCX));
    if (is_in(other, result)) {
        x86_load(translation->code, RCX, other);
        other = in(RCX);
    }
    x86_move(translation, in(result), no);
    x86_instruction(translation->code, X86_CMOV + flag, result, other);
}

static void evaluate(const X86Translation *translation, const Operation *operation, Register result) {
    switch (operation->kind) {
    case DO_ADD: add(translation, operation, result); break;
    case DO_ADD_SCALED: add_scaled(translation, operation, result); break;
    case DO_SUB: subtract(translation, operation, result); break;
    case DO_MUL: multiply(translation, operation, result); break;
    case DO_MUL_HIGH: multiply_high(translation, operation, result); break;
    case DO_AND: mask(translation, operation, result); break;
    case DO_OR: alu(translation, operation, result, ALU_OR); break;
    case DO_XOR: alu(translation, operation, result, ALU_XOR); break;
    case DO_UDIV:
    case DO_SDIV: divide(translation, operation, result); break;
    case DO_SHL: shift(translation, operation, result, SHIFT_SHL); break;
    case DO_SHR: shift(translation, operation, result, SHIFT_SHR); break;
    case DO_SAR: shift(translation, operation, result, SHIFT_SAR); break;
    case DO_ROR: shift(translation, operation, result, SHIFT_ROR); break;
    case DO_LEFT:
    case DO_RIGHT: funnel(translation, operation, result); break;
    case DO_EXTEND: extend(translation, operation, result); break;
    case DO_SWAP: call_c(translation, operation, result); break;
    case DO_SWAP_BYTES: swap_bytes(translation, operation, result); break;
    case DO_LOG2: logarithm(translation, operation, result); break;
    case DO_COUNT: count(translation, operation, result); break;
    case DO_SELECT: choose(translation, operation, result); break;
    case DO_LIMIT: x86_load(translation->code, result, at(FRAME, (size_t)operation->displacement)); break;
    default:
        ASSERT(operation->kind == DO_SP);
        x86_instruction(translation->code, X86_LEA, result,
                        at(STACK_SPAN, (Word)-translation->ir->guards.low));
    }
}

// Some start by moving x to the result's register, which must not destroy y.
void x86_arithmetic(const X86Translation *translation, const Operation *operation, Register result) {
    bool destroys_y = is_in(x86_location(translation, operation->y.value), result);
    if (destroys_y && commutes(operation->kind)) {
        evaluate(translation, &(Operation){.kind = operation->kind, .x = operation->y, .y = operation->x},
                 result);
    } else if (destroys_y && operation->kind == DO_SUB && !is_constant(operation->x)) {
        evaluate(translation, operation, RAX);
        x86_load(translation->code, result, in(RAX));
    } else {
        evaluate(translation, operation, result);
    }
}
