// The code of a function as a list of assembly tokens.
#ifndef TOOLCHAIN_WASM_CODEGEN_CODE_H
#define TOOLCHAIN_WASM_CODEGEN_CODE_H

#include "isa/opcodes.h"
#include "toolchain/wasm/read/module.h"

typedef enum TokenKind {
    TOKEN_OPCODE, // value; `text`, if any, is a macro that spells it
    TOKEN_NUMBER, // value
    TOKEN_TEXT,   // text, which makes about `value` bytes
    TOKEN_IMAGE,  // text, plus `value` times the words from lc0 to the image
    TOKEN_LABEL,  // value
    TOKEN_OFFSET, // to the label `value`
} TokenKind;

// After a token, the word of the stack at `position` holds a word of what the WebAssembly instruction at
// `offset` assigns to a local. Dropping one is safe: the debugger then calls a variable optimised out.
typedef struct LocalWrite {
    uint32_t offset, local, word, position;
    const struct LocalWrite *next; // an earlier one after the same token
} LocalWrite;

typedef struct Token {
    uint8_t kind;
    bool begins_line, in_loop;
    Word value;
    uint32_t offset; // of the WebAssembly instruction that it came from
    const char *text, *note;
    // For the debugger:
    bool is_shared;     // it ends several paths, so `offset` is right for only one
    uint32_t statement; // the offset of the Statement that it belongs to; 0 if that is the previous token's
    const LocalWrite *writes;
} Token;

typedef struct Code {
    LIST(Token) tokens;
    uint32_t label_count;
} Code;

// Numbers and places in the image that are cheaper to load than to spell. They lie in the translator's words,
// from `first` up to `end`.
typedef struct Pool {
    LIST(Token) entries;
    int first, end;
} Pool;

// Whether two tokens of the kinds that a pool holds push the same.
bool token_is_same_constant(const Token *a, const Token *b);

// How many opcodes spell the token, roughly.
uint32_t token_size(const Token *token);

// How many opcodes spell the number.
uint32_t number_size(Word number);

// Adds a token, and tidies the last few.
void code_add(Context *context, Code *code, Token token);

// Lets code that ends like earlier code jump there instead, if that saves `least` bytes.
void code_share_endings(Context *context, Code *code, uint32_t least);

// Roughly, in bytes.
uint32_t code_size(const Code *code);

// With `marks`, a .debug_mark precedes each token and follows the last.
void code_write(const Code *code, const Pool *pool, const WasmModule *module, bool marks, Buffer *assembly);

#endif
