// What the parts of the parser share. A statement never reaches across the end of a file or a macro.
#ifndef TOOLCHAIN_ASM_PARSER_H
#define TOOLCHAIN_ASM_PARSER_H

#include "toolchain/asm/lexer.h"

// What lasts to the end of the file being read.
typedef struct FileState {
    uint32_t source;
    Section section;
    uint32_t scope;      // the last ordinary label, or NO_NAME
    uint32_t file, line; // from .loc, if `located`
    bool located;
    uint32_t note;      // for the next instruction, or NO_NAME
    Position statement; // being read, outside every macro
} FileState;

typedef struct Parser {
    Program *program;
    FileState *file;
    const Token *token; // the next one
    unsigned nesting;   // of includes and macros
    bool in_macro;
    unsigned depth, parentheses; // within an expression
    bool pushing, relative;      // whether @ may be used, and whether it was
} Parser;

typedef struct Macro {
    const Token *parameters; // names and commas, up to the body
    const Token *body, *end;
    Position at;
} Macro;

// parser.c
bool parse_source(Program *program, uint32_t source, Section section, unsigned nesting);
bool parse_statements(Parser *parser);
bool parser_accept(Parser *parser, int op);
bool parser_expected(const Parser *parser, const char *what); // always false
bool parser_spend(const Parser *parser, Position at, size_t tokens);
bool parser_check_nesting(const Parser *parser, Position at);
bool parser_check_not_instruction(const Parser *parser, const Token *name);
// The definition that a name token means, which may be undefined as yet.
bool parser_name(const Parser *parser, const Token *name, uint32_t *definition);
bool parser_define(const Parser *parser, const Token *name, DefinitionKind kind, uint32_t *definition);
// Gives the new item, valid until the next, or NULL after an error.
Item *parser_add(const Parser *parser, Section section, ItemKind kind, uint32_t operand);
// Adds an item of `kind` for each byte of the next token, a string.
bool parser_add_string(Parser *parser, Section section, ItemKind kind);
bool parser_add_number(const Parser *parser, Section section, ItemKind kind, int64_t value);
// Stores the next token, a string, after the program and gives its label.
bool parser_pool_string(Parser *parser, uint32_t *definition);

// expression.c
bool parse_operand(Parser *parser, uint32_t *node);
bool parse_expression(Parser *parser, uint32_t *node);
bool node_add(Program *program, Node node, uint32_t *index);

// directive.c: NULL unless the token names a directive.
typedef bool Directive(Parser *parser);
Directive *directive_named(const Token *token);

// macro.c
bool macro_define(Parser *parser);
bool macro_expand(Parser *parser, uint32_t macro);

#endif
