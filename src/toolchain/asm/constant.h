// The opcodes that push a constant: one immediate, or base-192 digits joined by COMBINE.
#ifndef TOOLCHAIN_ASM_CONSTANT_H
#define TOOLCHAIN_ASM_CONSTANT_H

#include "isa/opcodes.h"

enum { MAX_CONSTANT_OPCODES = 9 };

typedef struct Constant {
    uint8_t opcodes[MAX_CONSTANT_OPCODES];
    uint8_t length;
} Constant;

// The shortest form.
Constant constant_encode(Word value);

// Which of its operands an instruction adds to ip, counting from 1 at the top of the stack; 0 for none.
static inline size_t offset_depth(uint8_t opcode) {
    if (opcode == OP_UJP || opcode == OP_FJP || opcode == OP_CALL) return 1;
    return opcode == OP_EVIN || opcode == OP_EVOUT || opcode == OP_EVEND ? 2 : 0;
}

#endif
