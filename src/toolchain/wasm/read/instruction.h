// The WebAssembly instructions: version 1, the sign extensions and the saturating conversions.
#ifndef TOOLCHAIN_WASM_READ_INSTRUCTION_H
#define TOOLCHAIN_WASM_READ_INSTRUCTION_H

#include "toolchain/wasm/read/reader.h"

// Value types are letters, so that a list of them is a string.
enum { TYPE_NONE = 0, TYPE_I32 = 'i', TYPE_I64 = 'l', TYPE_F32 = 'f', TYPE_F64 = 'd' };

static inline bool type_is_wide(char type) {
    return type == TYPE_I64 || type == TYPE_F64;
}

char wasm_read_type(Reader *reader);

// What an instruction does, whatever its types.
typedef enum Operation {
    // clang-format off
    W_UNREACHABLE = 1, W_NOP, W_BLOCK, W_LOOP, W_IF, W_ELSE, W_END, W_BR, W_BR_IF, W_BR_TABLE, W_RETURN,
    W_CALL, W_CALL_INDIRECT, W_DROP, W_SELECT,
    W_LOCAL_GET, W_LOCAL_SET, W_LOCAL_TEE, W_GLOBAL_GET, W_GLOBAL_SET,
    W_LOAD, W_LOAD_SIGNED, W_STORE, W_CONST,
    W_EQZ, W_EQ, W_NE, W_LT_S, W_LT_U, W_GT_S, W_GT_U, W_LE_S, W_LE_U, W_GE_S, W_GE_U,
    W_CLZ, W_CTZ, W_POPCNT, W_ADD, W_SUB, W_MUL, W_DIV_S, W_DIV_U, W_REM_S, W_REM_U,
    W_AND, W_OR, W_XOR, W_SHL, W_SHR_S, W_SHR_U, W_ROTL, W_ROTR,
    W_ABS, W_NEG, W_COPYSIGN, W_REINTERPRET, W_WRAP, W_EXTEND_S, W_EXTEND_U,
    W_SOFT, // done by the function of runtime/soft that is named after the instruction
    // clang-format on
} Operation;

typedef struct InstructionInfo {
    const char *name;
    Operation operation;
    const char *operands; // NULL where the types depend on the context
    char result;
    uint8_t bytes; // that are loaded, stored or extended
} InstructionInfo;

typedef struct Instruction {
    const InstructionInfo *info;
    uint32_t offset; // in the file
    uint32_t
        index; // of a label, function, signature, local or global; br_table: the labels before the default
    uint64_t value; // a constant's bits, or the offset of a load or store
    bool aligned;   // a load or store promises its natural alignment
    char type;      // of a block's result
    Reader labels;  // of br_table
} Instruction;

// Refuses, by name, the features that are not in the table.
Instruction wasm_read_instruction(Reader *reader);

#endif
