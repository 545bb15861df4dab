#include "sim/engine/jit/x86/encode.h"

#include <string.h>

void x86_number(Buffer *code, uint64_t number, unsigned bytes) {
    uint8_t *place = buffer_extend(code, bytes);
    for (unsigned i = 0; place && i < bytes; i++) place[i] = (uint8_t)(number >> 8 * i);
}

static void byte(Buffer *code, unsigned value) {
    x86_number(code, value, 1);
}

static bool fits_byte(uint32_t number) {
    return number + 128 < 256;
}

static void opcode_bytes(Buffer *code, unsigned opcode, unsigned name, unsigned index, unsigned base) {
    if (opcode & REPEATED) byte(code, 0xF3);
    if (opcode & HALF) byte(code, 0x66);
    unsigned rex = (opcode & WIDE ? 8 : 0) | name / 8 << 2 | index / 8 << 1 | base / 8;
    if (rex || opcode & BYTE) byte(code, 0x40 | rex); // without one, some byte registers mean AH to BH
    if (opcode & ESCAPED) byte(code, 0x0F);
    byte(code, opcode);
}

void x86_short(Buffer *code, unsigned opcode, Register name) {
    opcode_bytes(code, opcode + name % 8, 0, 0, name);
}

static void operand_bytes(Buffer *code, unsigned name_or_extension, X86Operand place) {
    unsigned middle = name_or_extension % 8 << 3, base = place.base % 8;
    if (!place.in_memory) {
        byte(code, 0xC0 | middle | base);
        return;
    }
    unsigned bytes = place.has_no_base                    ? 4
                     : !place.displacement && base != RBP ? 0
                     : fits_byte(place.displacement)      ? 1
                                                          : 4;
    bool indexed = place.index != RSP || base == RSP;
    byte(code, (place.has_no_base ? 0 : bytes == 4 ? 2 : bytes) << 6 | middle | (indexed ? RSP : base));
    if (indexed) byte(code, place.shift << 6 | place.index % 8 << 3 | base);
    if (bytes) x86_number(code, place.displacement, bytes);
}

void x86_instruction(Buffer *code, unsigned opcode, unsigned name_or_extension, X86Operand place) {
    opcode_bytes(code, opcode, name_or_extension, place.index, place.base);
    operand_bytes(code, name_or_extension, place);
}

void x86_load(Buffer *code, Register name, X86Operand source) {
    if (!is_in(source, name)) x86_instruction(code, X86_LOAD, name, source);
}

void x86_store(Buffer *code, X86Operand destination, Register name) {
    if (!is_in(destination, name)) x86_instruction(code, X86_STORE, name, destination);
}

void x86_set(Buffer *code, X86Operand destination, uint32_t constant) {
    if (destination.in_memory)
        x86_instruction(code, X86_STORE_CONSTANT, 0, destination);
    else
        x86_short(code, X86_LOAD_CONSTANT, destination.base);
    x86_number(code, constant, 4);
}

void x86_set_wide(Buffer *code, Register name, uint64_t constant) {
    x86_short(code, WIDE | X86_LOAD_CONSTANT, name);
    x86_number(code, constant, 8);
}

void x86_alu(Buffer *code, Alu operation, Register name, X86Operand source) {
    x86_instruction(code, 8 * operation + 3, name, source);
}

void x86_alu_constant(Buffer *code, Alu operation, X86Operand place, uint32_t constant) {
    x86_instruction(code, fits_byte(constant) ? 0x83 : 0x81, operation, place);
    x86_number(code, constant, fits_byte(constant) ? 1 : 4);
}

void x86_add(Buffer *code, Register name, uint32_t constant) {
    if (constant) x86_alu_constant(code, ALU_ADD, in(name), constant);
}

void x86_shift(Buffer *code, unsigned extension, Register name, unsigned count) {
    x86_instruction(code, X86_SHIFT_CONSTANT, extension, in(name));
    byte(code, count);
}

void x86_wide_shift(Buffer *code, unsigned extension, Register name, unsigned count) {
    x86_instruction(code, WIDE | X86_SHIFT_CONSTANT, extension, in(name));
    byte(code, count);
}

void x86_join(Buffer *code, Register result, Register high, Register low) {
    x86_wide_shift(code, SHIFT_SHL, high, 32);
    x86_instruction(code, WIDE | X86_LEA, result, at_index(high, low, 0, 0));
}

static void jump_opcode(Buffer *code, Flag flag) {
    opcode_bytes(code, flag == ALWAYS ? 0xE9 : ESCAPED | 0x80 | flag, 0, 0, 0);
}

static void distance_to(Buffer *code, Label *label) {
    x86_number(code, label->last_jump, 4);
    label->last_jump = (uint32_t)code->size;
}

void x86_jump(Buffer *code, Flag flag, Label *label) {
    jump_opcode(code, flag);
    distance_to(code, label);
}

void x86_bind(Buffer *code, const Label *label) {
    for (uint32_t end = label->last_jump; end && !code->failed;) {
        char *field = (char *)code->data + end - 4;
        uint32_t distance = (uint32_t)code->size - end;
        memcpy(&end, field, 4);
        memcpy(field, &distance, 4);
    }
}

void x86_jump_back(Buffer *code, Flag flag, size_t target) {
    jump_opcode(code, flag);
    x86_number(code, target - (code->size + 4), 4);
}

// The opcode is laid out like a VectorOpcode.
static void vex_opcode(Buffer *code, unsigned opcode, bool has_256_bits, unsigned first, unsigned second,
                       X86Operand last) {
    byte(code, 0xC4);
    byte(code, (first < R8 ? 0x80u : 0) | (last.index < R8 ? 0x40u : 0) | (last.base < R8 ? 0x20u : 0) |
                   opcode >> 16);
    byte(code, (15 - second) << 3 | (has_256_bits ? 4u : 0) | (opcode >> 8 & 3));
    byte(code, opcode);
}

void x86_shift_by(Buffer *code, unsigned extension, Register result, X86Operand source, Register count) {
    enum { SHLX = 0x0201F7, SARX = 0x0202F7, SHRX = 0x0203F7 };
    vex_opcode(code,
               extension == SHIFT_SHL   ? SHLX
               : extension == SHIFT_SHR ? SHRX
                                        : SARX,
               false, result, count, source);
    operand_bytes(code, result, source);
}

void x86_rotate(Buffer *code, Register result, X86Operand source, unsigned count) {
    enum { RORX = 0x0303F0 };
    vex_opcode(code, RORX, false, result, 0, source);
    operand_bytes(code, result, source);
    byte(code, count);
}

void x86_vector(Buffer *code, VectorOpcode opcode, unsigned first, unsigned second, X86Operand last) {
    vex_opcode(code, opcode, true, first, second, last);
    operand_bytes(code, first, last);
}

void x86_vector_constant(Buffer *code, VectorOpcode opcode, unsigned name, Label *label) {
    vex_opcode(code, opcode, true, name, name, in(RAX));
    byte(code, name << 3 | 5); // relative to the next instruction
    distance_to(code, label);
}

void x86_end_vectors(Buffer *code) {
    x86_number(code, 0x77F8C5, 3);
}

void x86_align(Buffer *code, unsigned alignment) {
    static const uint64_t by_length[] = {0,          0x90,         0x9066,     0x001F0F,  0x00401F0F,
                                         0x00441F0F, 0x00441F0F66, 0x00801F0F, 0x00841F0F};
    for (size_t left = -code->size % alignment; left;) {
        unsigned length = left < 8 ? (unsigned)left : 8;
        x86_number(code, by_length[length], length);
        left -= length;
    }
}
