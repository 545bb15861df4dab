#include "toolchain/wasm/read/instruction.h"

// Runs of opcodes that two types share; `t` is the type as an operand.
// clang-format off
#define INTEGER_COMPARISONS(first, type, t) \
    [(first) + 0] = {type ".eqz", W_EQZ, t, 'i', 0}, \
    [(first) + 1] = {type ".eq", W_EQ, t t, 'i', 0}, \
    [(first) + 2] = {type ".ne", W_NE, t t, 'i', 0}, \
    [(first) + 3] = {type ".lt_s", W_LT_S, t t, 'i', 0}, \
    [(first) + 4] = {type ".lt_u", W_LT_U, t t, 'i', 0}, \
    [(first) + 5] = {type ".gt_s", W_GT_S, t t, 'i', 0}, \
    [(first) + 6] = {type ".gt_u", W_GT_U, t t, 'i', 0}, \
    [(first) + 7] = {type ".le_s", W_LE_S, t t, 'i', 0}, \
    [(first) + 8] = {type ".le_u", W_LE_U, t t, 'i', 0}, \
    [(first) + 9] = {type ".ge_s", W_GE_S, t t, 'i', 0}, \
    [(first) + 10] = {type ".ge_u", W_GE_U, t t, 'i', 0}

#define FLOAT_COMPARISONS(first, type, t) \
    [(first) + 0] = {type ".eq", W_SOFT, t t, 'i', 0}, \
    [(first) + 1] = {type ".ne", W_SOFT, t t, 'i', 0}, \
    [(first) + 2] = {type ".lt", W_SOFT, t t, 'i', 0}, \
    [(first) + 3] = {type ".gt", W_SOFT, t t, 'i', 0}, \
    [(first) + 4] = {type ".le", W_SOFT, t t, 'i', 0}, \
    [(first) + 5] = {type ".ge", W_SOFT, t t, 'i', 0}

#define INTEGER_ARITHMETIC(first, type, t, result) \
    [(first) + 0] = {type ".clz", W_CLZ, t, result, 0}, \
    [(first) + 1] = {type ".ctz", W_CTZ, t, result, 0}, \
    [(first) + 2] = {type ".popcnt", W_POPCNT, t, result, 0}, \
    [(first) + 3] = {type ".add", W_ADD, t t, result, 0}, \
    [(first) + 4] = {type ".sub", W_SUB, t t, result, 0}, \
    [(first) + 5] = {type ".mul", W_MUL, t t, result, 0}, \
    [(first) + 6] = {type ".div_s", W_DIV_S, t t, result, 0}, \
    [(first) + 7] = {type ".div_u", W_DIV_U, t t, result, 0}, \
    [(first) + 8] = {type ".rem_s", W_REM_S, t t, result, 0}, \
    [(first) + 9] = {type ".rem_u", W_REM_U, t t, result, 0}, \
    [(first) + 10] = {type ".and", W_AND, t t, result, 0}, \
    [(first) + 11] = {type ".or", W_OR, t t, result, 0}, \
    [(first) + 12] = {type ".xor", W_XOR, t t, result, 0}, \
    [(first) + 13] = {type ".shl", W_SHL, t t, result, 0}, \
    [(first) + 14] = {type ".shr_s", W_SHR_S, t t, result, 0}, \
    [(first) + 15] = {type ".shr_u", W_SHR_U, t t, result, 0}, \
    [(first) + 16] = {type ".rotl", W_ROTL, t t, result, 0}, \
    [(first) + 17] = {type ".rotr", W_ROTR, t t, result, 0}

#define FLOAT_ARITHMETIC(first, type, t, result) \
    [(first) + 0] = {type ".abs", W_ABS, t, result, 0}, \
    [(first) + 1] = {type ".neg", W_NEG, t, result, 0}, \
    [(first) + 2] = {type ".ceil", W_SOFT, t, result, 0}, \
    [(first) + 3] = {type ".floor", W_SOFT, t, result, 0}, \
    [(first) + 4] = {type ".trunc", W_SOFT, t, result, 0}, \
    [(first) + 5] = {type ".nearest", W_SOFT, t, result, 0}, \
    [(first) + 6] = {type ".sqrt", W_SOFT, t, result, 0}, \
    [(first) + 7] = {type ".add", W_SOFT, t t, result, 0}, \
    [(first) + 8] = {type ".sub", W_SOFT, t t, result, 0}, \
    [(first) + 9] = {type ".mul", W_SOFT, t t, result, 0}, \
    [(first) + 10] = {type ".div", W_SOFT, t t, result, 0}, \
    [(first) + 11] = {type ".min", W_SOFT, t t, result, 0}, \
    [(first) + 12] = {type ".max", W_SOFT, t t, result, 0}, \
    [(first) + 13] = {type ".copysign", W_COPYSIGN, t t, result, 0}
// clang-format on

static const InstructionInfo instructions[256] = {
    [0x00] = {"unreachable", W_UNREACHABLE, NULL, 0, 0},
    [0x01] = {"nop", W_NOP, NULL, 0, 0},
    [0x02] = {"block", W_BLOCK, NULL, 0, 0},
    [0x03] = {"loop", W_LOOP, NULL, 0, 0},
    [0x04] = {"if", W_IF, NULL, 0, 0},
    [0x05] = {"else", W_ELSE, NULL, 0, 0},
    [0x0b] = {"end", W_END, NULL, 0, 0},
    [0x0c] = {"br", W_BR, NULL, 0, 0},
    [0x0d] = {"br_if", W_BR_IF, NULL, 0, 0},
    [0x0e] = {"br_table", W_BR_TABLE, NULL, 0, 0},
    [0x0f] = {"return", W_RETURN, NULL, 0, 0},
    [0x10] = {"call", W_CALL, NULL, 0, 0},
    [0x11] = {"call_indirect", W_CALL_INDIRECT, NULL, 0, 0},
    [0x1a] = {"drop", W_DROP, NULL, 0, 0},
    [0x1b] = {"select", W_SELECT, NULL, 0, 0},
    [0x20] = {"local.get", W_LOCAL_GET, NULL, 0, 0},
    [0x21] = {"local.set", W_LOCAL_SET, NULL, 0, 0},
    [0x22] = {"local.tee", W_LOCAL_TEE, NULL, 0, 0},
    [0x23] = {"global.get", W_GLOBAL_GET, NULL, 0, 0},
    [0x24] = {"global.set", W_GLOBAL_SET, NULL, 0, 0},
    [0x28] = {"i32.load", W_LOAD, "i", 'i', 4},
    [0x29] = {"i64.load", W_LOAD, "i", 'l', 8},
    [0x2a] = {"f32.load", W_LOAD, "i", 'f', 4},
    [0x2b] = {"f64.load", W_LOAD, "i", 'd', 8},
    [0x2c] = {"i32.load8_s", W_LOAD_SIGNED, "i", 'i', 1},
    [0x2d] = {"i32.load8_u", W_LOAD, "i", 'i', 1},
    [0x2e] = {"i32.load16_s", W_LOAD_SIGNED, "i", 'i', 2},
    [0x2f] = {"i32.load16_u", W_LOAD, "i", 'i', 2},
    [0x30] = {"i64.load8_s", W_LOAD_SIGNED, "i", 'l', 1},
    [0x31] = {"i64.load8_u", W_LOAD, "i", 'l', 1},
    [0x32] = {"i64.load16_s", W_LOAD_SIGNED, "i", 'l', 2},
    [0x33] = {"i64.load16_u", W_LOAD, "i", 'l', 2},
    [0x34] = {"i64.load32_s", W_LOAD_SIGNED, "i", 'l', 4},
    [0x35] = {"i64.load32_u", W_LOAD, "i", 'l', 4},
    [0x36] = {"i32.store", W_STORE, "ii", 0, 4},
    [0x37] = {"i64.store", W_STORE, "il", 0, 8},
    [0x38] = {"f32.store", W_STORE, "if", 0, 4},
    [0x39] = {"f64.store", W_STORE, "id", 0, 8},
    [0x3a] = {"i32.store8", W_STORE, "ii", 0, 1},
    [0x3b] = {"i32.store16", W_STORE, "ii", 0, 2},
    [0x3c] = {"i64.store8", W_STORE, "il", 0, 1},
    [0x3d] = {"i64.store16", W_STORE, "il", 0, 2},
    [0x3e] = {"i64.store32", W_STORE, "il", 0, 4},
    [0x41] = {"i32.const", W_CONST, "", 'i', 0},
    [0x42] = {"i64.const", W_CONST, "", 'l', 0},
    [0x43] = {"f32.const", W_CONST, "", 'f', 0},
    [0x44] = {"f64.const", W_CONST, "", 'd', 0},
    INTEGER_COMPARISONS(0x45, "i32", "i"),
    INTEGER_COMPARISONS(0x50, "i64", "l"),
    FLOAT_COMPARISONS(0x5b, "f32", "f"),
    FLOAT_COMPARISONS(0x61, "f64", "d"),
    INTEGER_ARITHMETIC(0x67, "i32", "i", 'i'),
    INTEGER_ARITHMETIC(0x79, "i64", "l", 'l'),
    FLOAT_ARITHMETIC(0x8b, "f32", "f", 'f'),
    FLOAT_ARITHMETIC(0x99, "f64", "d", 'd'),
    [0xa7] = {"i32.wrap_i64", W_WRAP, "l", 'i', 0},
    [0xa8] = {"i32.trunc_f32_s", W_SOFT, "f", 'i', 0},
    [0xa9] = {"i32.trunc_f32_u", W_SOFT, "f", 'i', 0},
    [0xaa] = {"i32.trunc_f64_s", W_SOFT, "d", 'i', 0},
    [0xab] = {"i32.trunc_f64_u", W_SOFT, "d", 'i', 0},
    [0xac] = {"i64.extend_i32_s", W_EXTEND_S, "i", 'l', 4},
    [0xad] = {"i64.extend_i32_u", W_EXTEND_U, "i", 'l', 4},
    [0xae] = {"i64.trunc_f32_s", W_SOFT, "f", 'l', 0},
    [0xaf] = {"i64.trunc_f32_u", W_SOFT, "f", 'l', 0},
    [0xb0] = {"i64.trunc_f64_s", W_SOFT, "d", 'l', 0},
    [0xb1] = {"i64.trunc_f64_u", W_SOFT, "d", 'l', 0},
    [0xb2] = {"f32.convert_i32_s", W_SOFT, "i", 'f', 0},
    [0xb3] = {"f32.convert_i32_u", W_SOFT, "i", 'f', 0},
    [0xb4] = {"f32.convert_i64_s", W_SOFT, "l", 'f', 0},
    [0xb5] = {"f32.convert_i64_u", W_SOFT, "l", 'f', 0},
    [0xb6] = {"f32.demote_f64", W_SOFT, "d", 'f', 0},
    [0xb7] = {"f64.convert_i32_s", W_SOFT, "i", 'd', 0},
    [0xb8] = {"f64.convert_i32_u", W_SOFT, "i", 'd', 0},
    [0xb9] = {"f64.convert_i64_s", W_SOFT, "l", 'd', 0},
    [0xba] = {"f64.convert_i64_u", W_SOFT, "l", 'd', 0},
    [0xbb] = {"f64.promote_f32", W_SOFT, "f", 'd', 0},
    [0xbc] = {"i32.reinterpret_f32", W_REINTERPRET, "f", 'i', 0},
    [0xbd] = {"i64.reinterpret_f64", W_REINTERPRET, "d", 'l', 0},
    [0xbe] = {"f32.reinterpret_i32", W_REINTERPRET, "i", 'f', 0},
    [0xbf] = {"f64.reinterpret_i64", W_REINTERPRET, "l", 'd', 0},
    [0xc0] = {"i32.extend8_s", W_EXTEND_S, "i", 'i', 1},
    [0xc1] = {"i32.extend16_s", W_EXTEND_S, "i", 'i', 2},
    [0xc2] = {"i64.extend8_s", W_EXTEND_S, "l", 'l', 1},
    [0xc3] = {"i64.extend16_s", W_EXTEND_S, "l", 'l', 2},
    [0xc4] = {"i64.extend32_s", W_EXTEND_S, "l", 'l', 4},
};

char wasm_read_type(Reader *reader) {
    uint8_t code = reader_byte(reader);
    if (code >= 0x7c && code <= 0x7f) return "ilfd"[0x7f - code];
    if (code == 0x7b) reader_fail(reader, "unsupported feature: SIMD (type v128)");
    if (code == 0x70 || code == 0x6f) reader_fail(reader, "unsupported feature: reference types");
    reader_fail(reader, "0x%02x is no value type", code);
}

static char read_block_type(Reader *reader) {
    Reader ahead = *reader;
    uint8_t code = reader_byte(&ahead);
    if (code < 0x40 || code >= 0x80) reader_fail(reader, "unsupported feature: multi-value blocks");
    if (code != 0x40) return wasm_read_type(reader);
    *reader = ahead;
    return TYPE_NONE;
}

static const char *feature_of(uint8_t opcode, Reader *reader) {
    switch (opcode) {
    case 0x06 ... 0x0a:
    case 0x18:
    case 0x19:
    case 0x1f: return "exception handling";
    case 0x12:
    case 0x13: return "tail calls";
    case 0x14:
    case 0x15:
    case 0x1c:
    case 0x25:
    case 0x26:
    case 0xd0 ... 0xd6: return "reference types";
    case 0x3f: return "memory.size";
    case 0x40: return "memory.grow";
    case 0xfb: return "garbage collection";
    case 0xfc: return reader_unsigned(reader) < 15 ? "bulk memory" : "reference types";
    case 0xfd: return "SIMD";
    case 0xfe: return "atomics";
    default: reader_fail(reader, "0x%02x is no instruction", opcode);
    }
}

static uint64_t read_constant(Reader *reader, char type) {
    if (type == TYPE_I32) return (uint32_t)reader_signed(reader, 32);
    if (type == TYPE_I64) return (uint64_t)reader_signed(reader, 64);
    return reader_fixed(reader, type == TYPE_F32 ? 4 : 8);
}

static void read_memory_argument(Reader *reader, Instruction *instruction) {
    uint32_t alignment = reader_unsigned(reader), natural = (uint32_t)__builtin_ctz(instruction->info->bytes);
    if (alignment & 64) reader_fail(reader, "unsupported feature: multiple memories");
    if (alignment > natural) reader_fail(reader, "%s is more aligned than its size", instruction->info->name);
    instruction->aligned = alignment == natural || alignment == 2; // a word is the most that matters
    instruction->value = reader_unsigned(reader);
}

// Conversions to integers saturate anyway, so those that promise to are the plain ones.
static uint8_t read_opcode(Reader *reader) {
    static const uint8_t plain_conversions[] = {0xa8, 0xa9, 0xaa, 0xab, 0xae, 0xaf, 0xb0, 0xb1};
    uint8_t opcode = reader_byte(reader);
    if (opcode != 0xfc || !reader_left(reader) || reader->file[reader->offset] >= COUNT_OF(plain_conversions))
        return opcode;
    return plain_conversions[reader_byte(reader)];
}

Instruction wasm_read_instruction(Reader *reader) {
    Instruction instruction = {.offset = reader->offset};
    uint8_t opcode = read_opcode(reader);
    instruction.info = &instructions[opcode];
    if (!instruction.info->name)
        reader_fail(reader, "unsupported feature: %s (compile with -mcpu=mvp)", feature_of(opcode, reader));
    switch (instruction.info->operation) {
    case W_BLOCK:
    case W_LOOP:
    case W_IF: instruction.type = read_block_type(reader); break;
    case W_BR:
    case W_BR_IF:
    case W_CALL:
    case W_LOCAL_GET ... W_GLOBAL_SET: instruction.index = reader_unsigned(reader); break;
    case W_BR_TABLE:
        instruction.index = reader_count(reader);
        instruction.labels = *reader;
        for (uint32_t i = 0; i <= instruction.index; i++) reader_unsigned(reader);
        break;
    case W_CALL_INDIRECT:
        instruction.index = reader_unsigned(reader);
        if (reader_unsigned(reader)) reader_fail(reader, "unsupported feature: multiple tables");
        break;
    case W_LOAD ... W_STORE: read_memory_argument(reader, &instruction); break;
    case W_CONST: instruction.value = read_constant(reader, instruction.info->result); break;
    default: break;
    }
    return instruction;
}
