// Spells x86-64 instructions as bytes. Operands have 32 bits unless the opcode is marked WIDE.
#ifndef SIM_ENGINE_JIT_X86_ENCODE_H
#define SIM_ENGINE_JIT_X86_ENCODE_H

#include "support/buffer.h"

typedef enum Register {
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15
} Register;

// A register, or memory at base + (index << shift) + displacement.
typedef struct X86Operand {
    bool in_memory;
    Register base;
    Register index; // RSP for none
    bool has_no_base;
    unsigned shift;
    uint32_t displacement; // signed
} X86Operand;

static inline X86Operand in(Register name) {
    return (X86Operand){.base = name};
}

static inline X86Operand at(Register base, size_t displacement) {
    return (X86Operand){true, base, RSP, false, 0, (uint32_t)displacement};
}

static inline X86Operand at_index(Register base, Register index, unsigned shift, uint32_t displacement) {
    return (X86Operand){true, base, index, false, shift, displacement};
}

static inline X86Operand at_scaled(Register index, unsigned shift, uint32_t displacement) {
    return shift ? (X86Operand){true, RBP, index, true, shift, displacement} : at(index, displacement);
}

static inline bool is_in(X86Operand place, Register name) {
    return !place.in_memory && place.base == name;
}

// Opcodes with a register and a place. The bits above the last byte ask for prefixes.
enum {
    ESCAPED = 0x100,
    WIDE = 0x200,
    REPEATED = 0x400,
    HALF = 0x800,  // the operands have 16 bits
    BYTE = 0x1000, // one of them has 8

    X86_LOAD = 0x8B,
    X86_STORE = 0x89,
    X86_STORE_BYTE = BYTE | 0x88,
    X86_MERGE_BYTE = BYTE | 0x8A,
    X86_LOAD_BYTE = BYTE | ESCAPED | 0xB6,
    X86_LOAD_HALF = ESCAPED | 0xB7,
    X86_SIGN_EXTENDED = 8, // added to those two
    X86_LEA = 0x8D,
    X86_TEST = 0x85,
    X86_CMP = 0x3B,
    X86_LOAD_SIGNED = WIDE | 0x63,
    X86_IMUL = ESCAPED | 0xAF,
    X86_IMUL_CONSTANT = 0x69,
    X86_CMOV = ESCAPED | 0x40,       // plus a Flag
    X86_SET = BYTE | ESCAPED | 0x90, // plus a Flag
    X86_BSR = ESCAPED | 0xBD,
    X86_POPCNT = REPEATED | ESCAPED | 0xB8,

    // These take one of the extensions below in place of the register.
    X86_STORE_CONSTANT = 0xC7,
    X86_STORE_BYTE_CONSTANT = 0xC6,
    X86_SHIFT_CONSTANT = 0xC1,
    X86_SHIFT_BY_CL = 0xD3,
    X86_UNARY = 0xF7,
    X86_INDIRECT = 0xFF,
};

enum { SHIFT_ROR = 1, SHIFT_SHL = 4, SHIFT_SHR = 5, SHIFT_SAR = 7 };
enum { UNARY_TEST = 0, UNARY_NEG = 3, UNARY_DIV = 6, UNARY_IDIV = 7 };
enum { INDIRECT_CALL = 2, INDIRECT_JUMP = 4 };

// Opcodes with the register in their low bits, or with no operand.
enum {
    X86_PUSH = 0x50,
    X86_POP = 0x58,
    X86_LOAD_CONSTANT = 0xB8,
    X86_BSWAP = ESCAPED | 0xC8,
    X86_EXTEND_RAX = WIDE | 0x99,
    X86_RETURN = 0xC3,
};

typedef enum Alu {
    ALU_ADD = 0,
    ALU_OR = 1,
    ALU_SBB = 3,
    ALU_AND = 4,
    ALU_SUB = 5,
    ALU_XOR = 6,
    ALU_CMP = 7
} Alu;

typedef enum Flag {
    ON_BELOW = 2,
    ON_NOT_BELOW = 3,
    ON_EQUAL = 4,
    ON_UNEQUAL = 5,
    ON_ABOVE = 7,
    ON_LESS = 12,
    ON_NOT_LESS = 13,
    ON_GREATER = 15,
    ON_DISJOINT = ON_EQUAL, // after X86_TEST
    ON_OVERLAPPING = ON_UNEQUAL,
    ALWAYS = 16,
} Flag;

// Little-endian.
void x86_number(Buffer *code, uint64_t number, unsigned bytes);

void x86_short(Buffer *code, unsigned opcode, Register name);
void x86_instruction(Buffer *code, unsigned opcode, unsigned name_or_extension, X86Operand place);

// These leave the flags alone.
void x86_load(Buffer *code, Register name, X86Operand source);
void x86_store(Buffer *code, X86Operand destination, Register name);
void x86_set(Buffer *code, X86Operand destination, uint32_t constant);
void x86_set_wide(Buffer *code, Register name, uint64_t constant);

void x86_alu(Buffer *code, Alu operation, Register name, X86Operand source);
void x86_alu_constant(Buffer *code, Alu operation, X86Operand place, uint32_t constant);
void x86_add(Buffer *code, Register name, uint32_t constant);
void x86_shift(Buffer *code, unsigned extension, Register name, unsigned count);

void x86_wide_shift(Buffer *code, unsigned extension, Register name, unsigned count);

// From BMI2. The extension is not SHIFT_ROR.
void x86_shift_by(Buffer *code, unsigned extension, Register result, X86Operand source, Register count);
void x86_rotate(Buffer *code, Register result, X86Operand source, unsigned count);

// Makes 64 bits of two words, and destroys `high`.
void x86_join(Buffer *code, Register result, Register high, Register low);

// The jumps to a label that is still to come form a list, linked through their distances. Zero is an empty
// one.
typedef struct Label {
    uint32_t last_jump;
} Label;

void x86_jump(Buffer *code, Flag flag, Label *label);
void x86_bind(Buffer *code, const Label *label);
void x86_jump_back(Buffer *code, Flag flag, size_t target);

// AVX2 instructions on the vector registers 0..7. The upper bytes hold the opcode map and the implied prefix.
typedef enum VectorOpcode {
    VECTOR_LOAD = 0x01026F,
    VECTOR_AND = 0x0101DB,
    VECTOR_OR = 0x0101EB,
    VECTOR_XOR = 0x0101EF,
    VECTOR_TEST = 0x020117,
} VectorOpcode;

// `second` is 0 for those with two operands.
void x86_vector(Buffer *code, VectorOpcode opcode, unsigned first, unsigned second, X86Operand last);

// Combines the register with the data at a label that is still to come.
void x86_vector_constant(Buffer *code, VectorOpcode opcode, unsigned name, Label *label);

// Keeps the older vector instructions, which C code uses, from being slowed down. It leaves the flags alone.
void x86_end_vectors(Buffer *code);

// Pads with instructions that do nothing.
void x86_align(Buffer *code, unsigned alignment);

#endif
