// The instruction set. Every other table of instructions is made from this one.
#ifndef ISA_OPCODES_H
#define ISA_OPCODES_H

#include <stdbool.h>
#include <stddef.h>

#include "isa/isa.h"

typedef enum OpcodeClass {
    CLASS_IMMEDIATE,
    CLASS_ILLEGAL,
    CLASS_ALU,     // a pure function of its operands, in alu.h
    CLASS_STACK,   // moves stack words or sp
    CLASS_MEMORY,  // loads or stores at a computed address
    CLASS_JUMP,    // sets ip
    CLASS_THREAD,  // reads or sets other state that only this thread sees
    CLASS_VISIBLE, // depends on the time or on other threads, or acts on them
} OpcodeClass;

// X(name, code, pops, pushes, class)
#define OPCODES(X)                   \
    X(NOP, 0x80, 0, 0, STACK)        \
    X(ADD, 0x81, 2, 1, ALU)          \
    X(SUB, 0x82, 2, 1, ALU)          \
    X(MUL, 0x83, 2, 1, ALU)          \
    X(UDIV, 0x84, 2, 2, ALU)         \
    X(SDIV, 0x85, 2, 2, ALU)         \
    X(AND, 0x86, 2, 1, ALU)          \
    X(OR, 0x87, 2, 1, ALU)           \
    X(XOR, 0x88, 2, 1, ALU)          \
    X(POP, 0x89, 1, 0, STACK)        \
    X(DUP, 0x8A, 1, 2, STACK)        \
    X(EXCH, 0x8B, 2, 2, STACK)       \
    X(LDX, 0x8C, 1, 1, MEMORY)       \
    X(SWAP, 0x8D, 2, 1, ALU)         \
    X(DECLD, 0x8E, 1, 1, MEMORY)     \
    X(LOG2, 0x8F, 1, 1, ALU)         \
    X(LEFT, 0x90, 3, 1, ALU)         \
    X(RIGHT, 0x91, 3, 1, ALU)        \
    X(SIGN, 0x92, 1, 1, ALU)         \
    X(ZERO, 0x93, 1, 1, ALU)         \
    X(UJP, 0x94, 1, 0, JUMP)         \
    X(FJP, 0x95, 2, 0, JUMP)         \
    X(LDC, 0x96, 1, 1, MEMORY)       \
    X(LD, 0x97, 1, 1, MEMORY)        \
    X(ST, 0x98, 2, 0, MEMORY)        \
    X(COUNT, 0x99, 1, 1, ALU)        \
    X(STOP, 0x9A, 0, 0, VISIBLE)     \
    X(BREAK, 0x9B, 0, 0, STACK)      \
    X(START, 0x9C, 6, 1, VISIBLE)    \
    X(CALL, 0x9D, 1, 1, JUMP)        \
    X(JUMP, 0x9E, 1, 0, JUMP)        \
    X(STX, 0x9F, 2, 0, MEMORY)       \
    X(LDINC, 0xA0, 1, 1, MEMORY)     \
    X(GETPORT, 0xA1, 1, 1, THREAD)   \
    X(SETPORT, 0xA2, 2, 0, THREAD)   \
    X(OUT, 0xA3, 2, 0, VISIBLE)      \
    X(OUTEND, 0xA4, 1, 0, VISIBLE)   \
    X(OUTPAUSE, 0xA5, 1, 0, VISIBLE) \
    X(IN, 0xA6, 1, 1, VISIBLE)       \
    X(INMORE, 0xA7, 1, 1, VISIBLE)   \
    X(EVCLEAR, 0xA8, 0, 0, THREAD)   \
    X(EVOUT, 0xA9, 2, 0, THREAD)     \
    X(EVIN, 0xAA, 2, 0, THREAD)      \
    X(EVEND, 0xAB, 2, 0, THREAD)     \
    X(WAIT, 0xAC, 0, 0, VISIBLE)     \
    X(NOW, 0xAD, 0, 1, VISIBLE)      \
    X(WAITTMO, 0xAE, 1, 0, VISIBLE)  \
    X(POPN, 0xAF, 1, 0, STACK)       \
    X(ULESS, 0xB0, 2, 1, ALU)        \
    X(SLESS, 0xB1, 2, 1, ALU)        \
    X(COMBINE, 0xB2, 2, 1, ALU)      \
    X(PORT, 0xB3, 1, 1, VISIBLE)     \
    X(LDAX, 0xB4, 1, 1, STACK)       \
    X(THREADS, 0xB5, 0, 1, VISIBLE)  \
    X(THRCYC, 0xB6, 0, 1, THREAD)    \
    X(CYCLES, 0xB7, 0, 1, VISIBLE)

typedef enum Opcode {
#define X(name, code, pops, pushes, class) OP_##name = (code),
    OPCODES(X)
#undef X
} Opcode;

enum {
#define X(name, code, pops, pushes, class) POPS_##name = (pops), PUSHES_##name = (pushes),
    OPCODES(X)
#undef X
};

enum { FIRST_OPCODE = 0x80, FIRST_ILLEGAL = 0xB8, MIN_IMMEDIATE = -64, MAX_IMMEDIATE = 127 };

typedef struct OpcodeInfo {
    const char *name; // NULL for immediates and illegal opcodes
    uint8_t pops, pushes;
    OpcodeClass class;
} OpcodeInfo;

OpcodeInfo opcode_info(uint8_t opcode);

// The instruction with this name in any letter case, or -1.
int opcode_named(const char *name, size_t length);

// The opcode as assembly spells it: a name, a number, or for an illegal one its hexadecimal code.
typedef struct OpcodeText {
    char text[12];
} OpcodeText;
OpcodeText opcode_text(uint8_t opcode);

static inline bool opcode_is_immediate(uint8_t opcode) {
    return (int8_t)opcode >= MIN_IMMEDIATE;
}

static inline bool opcode_is_visible(uint8_t opcode) {
#define X(name, code, pops, pushes, class) [code] = CLASS_##class == CLASS_VISIBLE,
    static const bool visible[UINT8_MAX + 1] = {OPCODES(X)};
#undef X
    return visible[opcode];
}

static inline Word immediate_value(uint8_t opcode) {
    return (Word)(int32_t)(int8_t)opcode;
}

#endif
