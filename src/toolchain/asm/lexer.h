// Source text to tokens.
#ifndef TOOLCHAIN_ASM_LEXER_H
#define TOOLCHAIN_ASM_LEXER_H

#include "toolchain/asm/program.h"

typedef enum TokenKind {
    TOKEN_END, // closes every run of tokens
    TOKEN_NEWLINE,
    TOKEN_NAME,
    TOKEN_NUMBER, // a character in quotes too
    TOKEN_STRING,
    TOKEN_OPERATOR,
} TokenKind;

typedef struct Token {
    const char *text;
    Position at;
    uint32_t length;
    uint32_t value; // a number; of an operator, its first character
    TokenKind kind;
    bool spaced; // follows white space or starts a line
} Token;

// The arguments for "%.*s".
#define TOKEN_TEXT(token) (int)((token)->length < 80 ? (token)->length : 80), (token)->text

// Fills the source's tokens.
bool lex_source(Program *program, uint32_t source);

// The length of the name or number at this place in a source.
size_t lex_name_length(const char *text);

// Appends the bytes that a string token stands for.
bool lex_string(const Token *token, Buffer *bytes);

static inline bool token_is(const Token *token, int op) {
    return token->kind == TOKEN_OPERATOR && token->length == 1 && token->value == (uint32_t)op;
}

static inline bool token_ends_line(const Token *token) {
    return token->kind == TOKEN_NEWLINE || token->kind == TOKEN_END;
}

// Whether the token is this name, in any letter case.
bool token_spells(const Token *token, const char *name);

#endif
