#include "sim/engine/ir/arithmetic.h"
#include "sim/engine/jit/x86/translation.h"

// Those that a C function may change come first.
static const Register value_registers[VALUE_REGISTERS] = {RSI, RDI, R8, R9, R10, R11, RDX, R12};
enum { CALLER_SAVED = 7 };

X86Operand x86_location(const X86Translation *translation, Value value) {
    unsigned location = translation->registers.of[value];
    return location == IN_FRAME ? at(FRAME, offsetof(BlockFrame, values) + value * sizeof(Word))
                                : in(value_registers[location]);
}

X86Operand x86_stack_word(const X86Translation *translation, int32_t slot) {
    return at_index(DATA, STACK_SPAN, 2, 4 * (uint32_t)(slot - translation->ir->guards.low));
}

// A register that holds the operand: its register if that will do, or else `spare`.
static Register fetch(const X86Translation *translation, Operand operand, Register spare) {
    Buffer *code = translation->code;
    if (is_constant(operand)) {
        x86_set(code, in(spare), operand.offset);
        return spare;
    }
    X86Operand location = x86_location(translation, operand.value);
    if (location.in_memory) x86_load(code, spare, location);
    Register name = location.in_memory ? spare : location.base;
    if (!operand.offset) return name;
    x86_instruction(code, X86_LEA, spare, at(name, operand.offset));
    return spare;
}

void x86_move(const X86Translation *translation, X86Operand destination, Operand operand) {
    if (is_constant(operand))
        x86_set(translation->code, destination, operand.offset);
    else
        x86_store(translation->code, destination,
                  fetch(translation, operand, destination.in_memory ? RCX : destination.base));
}

void x86_jump_if_meets(Buffer *code, Span span, Register base, Word offset, uint32_t count, Label *label) {
    x86_load(code, RCX, IN_FRAME_AT(skew));
    x86_instruction(code, X86_LEA, RCX, at_index(RCX, base, 0, offset + count - 1 - span.first));
    x86_alu_constant(code, ALU_CMP, in(RCX), span.count + count - 1);
    x86_jump(code, ON_BELOW, label);
}

// The functions below compute into `result`, which may be the register of an operand.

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
    x86_move(translation, in(result), operation->x);
    if (is_constant(operation->y)) {
        x86_shift(translation->code, kind, result, operation->y.offset % 32);
    } else {
        x86_move(translation, in(RCX), operation->y);
        x86_instruction(translation->code, X86_SHIFT_BY_CL, kind, in(result));
    }
}

static void choose(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    X86Operand other = in(fetch(translation, operation->z, RCX));
    x86_alu_constant(code, ALU_CMP, x86_location(translation, operation->y.value), 0);
    Register chosen = is_in(other, result) ? RAX : result;
    x86_move(translation, in(chosen), operation->x);
    x86_instruction(code, X86_CMOV + ON_UNEQUAL, chosen, other);
    x86_load(code, result, in(chosen));
}

// LEFT and RIGHT shift the word x and the fill z as one number of 64 bits, by a count that is not constant.
// From 32 up it rotates the fill.
static void funnel(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    bool left = operation->kind == DO_LEFT;
    x86_move(translation, in(RAX), operation->x);
    x86_move(translation, in(RCX), operation->z);
    x86_alu_constant(code, ALU_CMP, x86_location(translation, operation->y.value), 32);
    x86_instruction(code, X86_CMOV + ON_NOT_BELOW, RAX, in(RCX));
    x86_join(code, RAX, left ? RAX : RCX, left ? RCX : RAX);
    x86_move(translation, in(RCX), operation->y);
    x86_alu_constant(code, ALU_AND, in(RCX), 31);
    x86_instruction(code, WIDE | X86_SHIFT_BY_CL, left ? SHIFT_SHL : SHIFT_SHR, in(RAX));
    if (left) {
        x86_instruction(code, WIDE | X86_SHIFT_CONSTANT, SHIFT_SHR, in(RAX));
        x86_number(code, 32, 1);
    }
    x86_instruction(code, X86_LOAD, result, in(RAX));
}

static void logarithm(const X86Translation *translation, const Operation *operation, Register result) {
    x86_set(translation->code, in(RCX), ~(Word)0);
    x86_instruction(translation->code, X86_BSR, result, x86_location(translation, operation->x.value));
    x86_instruction(translation->code, X86_CMOV + ON_EQUAL, result, in(RCX));
}

static Word compute_in_c(Word x, Word y, OperationKind kind) {
    return compute(kind, x, y, 0);
}

// For what the host has no instruction. A block's return address and these pushes leave the stack aligned.
static void call_c(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    x86_move(translation, in(RAX), operation->x);
    x86_move(translation, in(RCX), operation->y);
    for (unsigned i = 0; i < CALLER_SAVED; i++) x86_short(code, X86_PUSH, value_registers[i]);
    x86_load(code, RDI, in(RAX));
    x86_load(code, RSI, in(RCX));
    x86_set(code, in(RDX), operation->kind);
    x86_set_wide(code, RAX, (uintptr_t)compute_in_c);
    x86_instruction(code, X86_INDIRECT, INDIRECT_CALL, in(RAX));
    for (unsigned i = CALLER_SAVED; i--;) x86_short(code, X86_POP, value_registers[i]);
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

// Compares x with y and returns the flag that stands for the condition.
static Flag test(const X86Translation *translation, const Operation *operation, Condition condition) {
    static const Flag flags[] = {
#define X(name, holds) ON_##name,
        CONDITIONS(X)
#undef X
    };
    apply(translation, ALU_CMP, fetch(translation, operation->x, RCX), operation->y);
    return flags[condition];
}

static void compare(const X86Translation *translation, const Operation *operation, Register result) {
    Buffer *code = translation->code;
    bool is_zero_test = operation->condition == IF_EQUAL && same_operand(operation->y, constant(0));
    if (operation->condition == IF_BELOW || is_zero_test) { // the carry says it
        apply(translation, ALU_CMP, fetch(translation, operation->x, RCX),
              is_zero_test ? constant(1) : operation->y);
        x86_alu(code, ALU_SBB, result, in(result));
        return;
    }
    x86_alu(code, ALU_XOR, RAX, in(RAX));
    x86_instruction(code, X86_SET + test(translation, operation, operation->condition), 0, in(RAX));
    x86_instruction(code, X86_UNARY, UNARY_NEG, in(RAX));
    x86_load(code, result, in(RAX));
}

// The word that a load or store is about, after any checks of its address.
static X86Operand word_accessed(X86Translation *translation, const Operation *operation) {
    Buffer *code = translation->code;
    OperationKind kind = operation->kind;
    if (kind == DO_LOAD_STACK || kind == DO_STORE_STACK)
        return x86_stack_word(translation, (int32_t)operation->y.offset);
    if (!has_exit(operation))
        return at(kind == DO_LOAD_CONSTANT ? CODE : DATA, operation->y.offset * sizeof(Word));

    Label *exit = &translation->exits[operation->exit];
    Register address = fetch(translation, operation->y, RAX);
    X86Operand end = kind == DO_LOAD_LOW || kind == DO_STORE_LOW ? in(STACK_SPAN)
                     : kind == DO_LOAD_CODE                      ? IN_FRAME_AT(code_words)
                                                                 : IN_FRAME_AT(data_words);
    x86_alu(code, ALU_CMP, address, end);
    x86_jump(code, ON_NOT_BELOW, exit);
    if (operation->x.offset) {
        x86_alu_constant(code, ALU_CMP, in(address), operation->x.offset);
        x86_jump(code, ON_BELOW, exit);
    }
    if (!has_result(operation)) x86_jump_if_meets(code, translation->ir->guards.own, address, 0, 1, exit);
    return at_index(kind == DO_LOAD_CODE ? CODE : DATA, address, 2, 0);
}

static void evaluate(X86Translation *translation, const Operation *operation, Register result) {
    switch (operation->kind) {
    case DO_ADD: add(translation, operation, result); break;
    case DO_SUB: subtract(translation, operation, result); break;
    case DO_MUL: multiply(translation, operation, result); break;
    case DO_AND: alu(translation, operation, result, ALU_AND); break;
    case DO_OR: alu(translation, operation, result, ALU_OR); break;
    case DO_XOR: alu(translation, operation, result, ALU_XOR); break;
    case DO_UDIV:
    case DO_SDIV: divide(translation, operation, result); break;
    case DO_SHL: shift(translation, operation, result, SHIFT_SHL); break;
    case DO_SHR: shift(translation, operation, result, SHIFT_SHR); break;
    case DO_SAR: shift(translation, operation, result, SHIFT_SAR); break;
    case DO_ROR: shift(translation, operation, result, SHIFT_ROR); break;
    case DO_CHOOSE: choose(translation, operation, result); break;
    case DO_LEFT:
    case DO_RIGHT: funnel(translation, operation, result); break;
    case DO_SWAP: call_c(translation, operation, result); break;
    case DO_SWAP_BYTES: swap_bytes(translation, operation, result); break;
    case DO_LOG2: logarithm(translation, operation, result); break;
    case DO_COUNT: count(translation, operation, result); break;
    case DO_COMPARE: compare(translation, operation, result); break;
    case DO_SP:
        x86_instruction(translation->code, X86_LEA, result,
                        at(STACK_SPAN, (Word)-translation->ir->guards.low));
        break;
    default: x86_load(translation->code, result, word_accessed(translation, operation)); break;
    }
}

static void produce(X86Translation *translation, Operation operation, X86Operand location) {
    Register result = location.in_memory ? RAX : location.base;
    // Most arithmetic starts by moving x to the result's register, which must not destroy y.
    if (operation.kind < DO_COMPARE && is_in(x86_location(translation, operation.y.value), result)) {
        if (commutes(operation.kind))
            operation = (Operation){.kind = operation.kind, .x = operation.y, .y = operation.x};
        else if (operation.kind != DO_SUB || !is_constant(operation.x))
            result = RAX;
    }
    evaluate(translation, &operation, result);
    x86_store(translation->code, location, result);
}

void x86_log(const X86Translation *translation, Word jump, Operand target) {
    _Static_assert(offsetof(Jump, opcode) == 2 && offsetof(Jump, to) == 4, "as `jump` is packed");
    Buffer *code = translation->code;
    x86_instruction(code, WIDE | X86_LOAD, RAX, IN_FRAME_AT(next_jump));
    x86_set(code, at(RAX, 0), jump);
    x86_move(translation, at(RAX, offsetof(Jump, to)), target);
    x86_instruction(code, WIDE | X86_LEA, RAX, at(RAX, sizeof(Jump)));
    x86_instruction(code, WIDE | X86_STORE, RAX, IN_FRAME_AT(next_jump));
}

void x86_operation(X86Translation *translation, Value value) {
    const Operation *operation = &translation->ir->operations[value];
    if (has_result(operation))
        produce(translation, *operation, x86_location(translation, value));
    else if (operation->kind == DO_GUARD)
        x86_jump(translation->code, test(translation, operation, opposite(operation->condition)),
                 &translation->exits[operation->exit]);
    else if (operation->kind == DO_LOG)
        x86_log(translation, operation->y.offset, operation->z);
    else if (operation->kind != DO_NOTHING)
        x86_move(translation, word_accessed(translation, operation), operation->z);
}
