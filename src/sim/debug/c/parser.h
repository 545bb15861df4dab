// Expressions are evaluated as they are parsed. Each function leaves the parser after any blanks.
#ifndef SIM_DEBUG_C_PARSER_H
#define SIM_DEBUG_C_PARSER_H

#include "sim/debug/c/evaluator.h"
#include "sim/debug/command_words.h"

typedef struct CParser {
    Evaluator evaluator;
    const char *next;
    unsigned depth;
} CParser;

static inline bool c_take(CParser *parser, const char *symbol) {
    size_t length = strlen(symbol);
    if (strncmp(parser->next, symbol, length) != 0) return false;
    parser->next = skip_blanks(parser->next + length);
    return true;
}

// expression.c
bool c_expected(CParser *parser, const char *what); // always false
bool c_expect(CParser *parser, const char *symbol);
bool c_parse_expression(CParser *parser, Value *value);

// primary.c
// Takes a C identifier, or gives false.
bool c_take_identifier(CParser *parser, char name[MAX_NAME]);

// Whether the identifier means a variable or a label, and so is no type's name or keyword.
bool c_is_value_name(CParser *parser, const char *name);
bool c_parse_name(CParser *parser, Value *value);

// literals.c
bool c_parse_number(CParser *parser, Value *value);
bool c_parse_character(CParser *parser, Value *value);
bool c_parse_string(CParser *parser, Value *value);

// type_names.c
bool c_sees_type(const CParser *parser);
bool c_parse_type_name(CParser *parser, CType *type);

#endif
