// Where values lie, and loads, stores and their checks.
#include "sim/engine/jit/x86/translation.h"

const Register x86_value_registers[VALUE_REGISTERS] = {RSI, RDI, R8, R9, R10, R11, RDX, R12, R14};

X86Operand x86_stack_word(const X86Translation *translation, int32_t slot) {
    return at_index(DATA, STACK_SPAN, WORD_SHIFT, 4 * (uint32_t)(slot - translation->ir->guards.low));
}

X86Operand x86_frame_value(Value value) {
    return at(FRAME, offsetof(BlockFrame, values) + value * sizeof(Word));
}

// For a computed address it may use RAX, and in the code region RCX.
static X86Operand address_of(const X86Translation *translation, const Operation *access) {
    if (access->region == IN_STACK) return x86_stack_word(translation, access->displacement / 4);
    Register base = access->region == IN_CODE ? RCX : DATA;
    if (access->region == IN_CODE)
        x86_instruction(translation->code, WIDE | X86_LOAD, RCX, IN_FRAME_AT(code));
    Register index = is_constant(access->y) ? RSP : x86_fetch(translation, access->y, RAX);
    return at_index(base, index, access->shift, (uint32_t)access->displacement);
}

X86Operand x86_location(const X86Translation *translation, Value value) {
    const Placement *placement = &translation->registers.of[value];
    if (is_in_register(placement, translation->at)) return in(x86_value_registers[placement->name]);
    return placement->copy ? address_of(translation, &translation->ir->operations[placement->copy])
                           : x86_frame_value(value);
}

Register x86_fetch(const X86Translation *translation, Operand operand, Register spare) {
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
                  x86_fetch(translation, operand, destination.in_memory ? RCX : destination.base));
}

// From the highest piece down, in RCX.
static void load_in_pieces(const X86Translation *translation, const Operation *load, Register result) {
    ASSERT(load->region != IN_CODE);
    Buffer *code = translation->code;
    X86Operand place = address_of(translation, load);
    place.displacement += 4u - load->piece;
    x86_instruction(code, load->piece == 1 ? X86_LOAD_BYTE : X86_LOAD_HALF, RCX, place);
    for (unsigned done = load->piece; done < sizeof(Word); done += load->piece) {
        place.displacement -= load->piece;
        x86_shift(code, SHIFT_SHL, RCX, 8u * load->piece);
        x86_instruction(code, load->piece == 1 ? X86_MERGE_BYTE : HALF | X86_LOAD, RCX, place);
    }
    x86_load(code, result, in(RCX));
}

void x86_load_operation(const X86Translation *translation, const Operation *load, Register result) {
    if (load->piece) {
        load_in_pieces(translation, load, result);
        return;
    }
    unsigned opcode = load->width == 1 ? X86_LOAD_BYTE : load->width == 2 ? X86_LOAD_HALF : X86_LOAD;
    x86_instruction(translation->code, opcode + (load->is_signed ? X86_SIGN_EXTENDED : 0), result,
                    address_of(translation, load));
}

void x86_store_operation(const X86Translation *translation, const Operation *store) {
    Buffer *code = translation->code;
    X86Operand place = address_of(translation, store);
    if (store->width == sizeof(Word)) {
        x86_move(translation, place, store->z);
    } else if (store->width == 1 && is_constant(store->z)) {
        x86_instruction(code, X86_STORE_BYTE_CONSTANT, 0, place);
        x86_number(code, store->z.offset, 1);
    } else {
        x86_instruction(code, store->width == 1 ? X86_STORE_BYTE : HALF | X86_STORE,
                        x86_fetch(translation, store->z, RCX), place);
    }
}

void x86_log(const X86Translation *translation, Word jump, Operand target) {
    _Static_assert(offsetof(Jump, opcode) == 2 && offsetof(Jump, to) == 4, "as `jump` is packed");
    Buffer *code = translation->code;
    x86_instruction(code, WIDE | X86_LOAD, RAX, IN_FRAME_AT(next_jump));
    if (is_constant(target)) {
        x86_set_wide(code, RCX, (uint64_t)target.offset << 32 | jump);
        x86_instruction(code, WIDE | X86_STORE, RCX, at(RAX, 0));
    } else {
        x86_set(code, at(RAX, 0), jump);
        x86_move(translation, at(RAX, offsetof(Jump, to)), target);
    }
    x86_instruction(code, WIDE | X86_LEA, RAX, at(RAX, sizeof(Jump)));
    x86_instruction(code, WIDE | X86_STORE, RAX, IN_FRAME_AT(next_jump));
}

// Checks

void x86_jump_if_meets(Buffer *code, Span span, Register base, Word offset, uint32_t count, Label *label) {
    x86_load(code, RCX, IN_FRAME_AT(skew));
    x86_instruction(code, X86_LEA, RCX, at_index(RCX, base, 0, offset + count - 1 - span.first));
    x86_alu_constant(code, ALU_CMP, in(RCX), span.count + count - 1);
    x86_jump(code, ON_BELOW, label);
}

// The limit less the extent may be negative, so that is compared in 64 bits, where no address is.
static void check_bound(const X86Translation *translation, const Operation *check, Label *failed) {
    Buffer *code = translation->code;
    const EntryGuards *guards = &translation->ir->guards;
    unsigned scale = WORD_SHIFT - check->shift;
    Register first = x86_fetch(translation, check->y, RAX);
    X86Operand limit = check->region == IN_LOW    ? in(STACK_SPAN)
                       : check->region == IN_DATA ? IN_FRAME_AT(data_words)
                                                  : IN_FRAME_AT(code_words);
    if (check->region == IN_CODE && guards->frozen && check->extent <= guards->code_words << scale) {
        x86_alu_constant(code, ALU_CMP, in(first), (guards->code_words << scale) - check->extent);
        x86_jump(code, ON_ABOVE, failed);
    } else if (!scale && check->extent == 1) {
        x86_alu(code, ALU_CMP, first, limit);
        x86_jump(code, ON_NOT_BELOW, failed);
    } else {
        if (limit.in_memory) x86_load(code, RCX, limit);
        x86_instruction(code, WIDE | X86_LEA, RCX,
                        at_scaled(limit.in_memory ? RCX : limit.base, scale, -(uint32_t)check->extent));
        x86_instruction(code, WIDE | X86_CMP, first, in(RCX));
        x86_jump(code, ON_GREATER, failed);
    }
}

// As in span_meets, but the distance is taken the other way, from the first address to the last that is
// excluded.
static void check_apart(const X86Translation *translation, const Operation *check, Label *failed) {
    Buffer *code = translation->code;
    unsigned scale = WORD_SHIFT - check->shift;
    Word excluded = (Word)(check->clear - translation->ir->guards.low) << scale;
    x86_instruction(code, X86_LEA, RCX, at_scaled(STACK_SPAN, scale, excluded - 1 - check->y.offset));
    x86_alu(code, ALU_SUB, RCX, x86_location(translation, check->y.value));
    x86_alu_constant(code, ALU_CMP, in(RCX), excluded + check->extent - 1);
    x86_jump(code, ON_BELOW, failed);
}

void x86_check(const X86Translation *translation, const Operation *check, Label *failed) {
    if (check->kind == DO_CHECK_BOUND)
        check_bound(translation, check, failed);
    else if (check->kind == DO_CHECK_APART)
        check_apart(translation, check, failed);
    else
        x86_jump_if_meets(translation->code, translation->ir->guards.own,
                          x86_fetch(translation, bare(check->y), RAX), check->y.offset, 1, failed);
}
