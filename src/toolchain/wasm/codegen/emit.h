// From statements to opcodes. The emitter follows what lies where on the stack; a position counts words
// from the function's first parameter:
//
//     parameters | return address | C frame | slots | temporaries | values being computed
//                                                   ^ base        ^ floor                 ^ depth
//
// Invariants: a live variable lies below the floor. At a join the depth is the base, and every live variable
// is in its slot. A statement may use up words at the floor that nothing needs afterwards, which lowers the
// floor; it leaves its result, if any, just above it.
#ifndef TOOLCHAIN_WASM_CODEGEN_EMIT_H
#define TOOLCHAIN_WASM_CODEGEN_EMIT_H

#include "toolchain/wasm/program.h"

// A word of the stack, as the present statement finds it.
typedef struct Cell {
    uint32_t statement; // the rest is 0 unless this is the present one
    uint32_t reads;     // still to come in it
    bool is_kept;       // for later statements
} Cell;

typedef struct Emitter {
    Function *function;
    Program *program;
    Compiled *compiled;
    Context *context;
    const Block *block;
    uint32_t base, floor, depth;
    uint32_t frame_end, return_position;
    uint32_t *slots, *positions; // of each variable
    Cell *cells;
    uint32_t statement;
    const uint64_t *live; // before the statement
    uint32_t target_slot; // of the statement, or NO_VARIABLE
    bool is_returning;    // the block returns, so no slot needs to stay in place
    uint32_t offset;      // for the next tokens
    uint32_t statement_offset;
    bool begins_line;
} Emitter;

// emit.c
void emit_token(Emitter *emitter, Token token);
void emit_number(Emitter *emitter, Word number);
void emit_opcode(Emitter *emitter, Opcode opcode);

// Opcodes, numbers and $names, separated by spaces.
void emit(Emitter *emitter, const char *tokens);

// Pushes a variable's value, or takes it where it lies.
void emit_variable(Emitter *emitter, uint32_t variable);

// emit_tree.c: leaves the tree's result, if it has one, on top of the stack.
void emit_tree(Emitter *emitter, const Node *tree);

#endif
