// Macros: a use is replaced by the body's tokens, with an operand in place of each parameter.
#include <string.h>

#include "toolchain/asm/parser.h"

enum { MAX_PARAMETERS = 16 };

typedef struct Argument {
    const Token *parameter, *first, *end;
} Argument;

typedef struct Arguments {
    Argument list[MAX_PARAMETERS];
    size_t count;
} Arguments;

static const Macro *macro_at(const Program *program, uint32_t index) {
    return (const Macro *)program->macros.data + index;
}

static bool same_name(const Token *a, const Token *b) {
    return a->kind == b->kind && a->length == b->length && memcmp(a->text, b->text, a->length) == 0;
}

// parameters = (name ","?)*
static bool parse_parameters(Parser *parser) {
    const Token *first = parser->token;
    for (size_t count = 0; !token_ends_line(parser->token); count++) {
        const Token *name = parser->token;
        if (name->kind != TOKEN_NAME) return parser_expected(parser, "the name of a parameter");
        if (!parser_check_not_instruction(parser, name)) return false;
        if (count == MAX_PARAMETERS)
            return FAIL_AT(parser->program, name->at, "too many parameters: the limit is %d", MAX_PARAMETERS);
        for (const Token *earlier = first; earlier < name; earlier++)
            if (same_name(earlier, name))
                return FAIL_AT(parser->program, name->at, "two parameters are named '%.*s'",
                               TOKEN_TEXT(name));
        parser->token++;
        parser_accept(parser, ',');
    }
    return true;
}

static bool find_end(const Parser *parser, Macro *macro) {
    for (macro->end = macro->parameters; !token_spells(macro->end, ".endm"); macro->end++)
        if (macro->end->kind == TOKEN_END || token_spells(macro->end, ".macro"))
            return FAIL_AT(parser->program, macro->at, "this macro has no .endm");
    return true;
}

// macro = name parameters newline body ".endm" | name body-without-newline ".endm"
bool macro_define(Parser *parser) {
    Program *program = parser->program;
    const Token *name = parser->token;
    if (parser->in_macro) return FAIL_AT(program, name[-1].at, "a macro cannot define a macro");
    if (name->kind != TOKEN_NAME || name->text[0] == '.') return parser_expected(parser, "the macro's name");
    if (!parser_check_not_instruction(parser, name)) return false;
    uint32_t index = intern_add(&program->macro_names, name->text, name->length);
    if (index == NO_NAME) return FAIL_MEMORY(program);
    if (index < BUFFER_COUNT(&program->macros, Macro)) {
        Position earlier = macro_at(program, index)->at;
        return FAIL_AT(program, name->at, "macro '%.*s' is already defined, at %s:%u", TOKEN_TEXT(name),
                       program_source(program, earlier.source)->path, earlier.line);
    }
    Macro macro = {.parameters = ++parser->token, .at = name->at};
    if (!find_end(parser, &macro)) return false;
    if (macro.end->at.line != name->at.line && !parse_parameters(parser)) return false;
    macro.body = parser->token;
    parser->token = macro.end + 1;
    return buffer_append(&program->macros, &macro, sizeof macro) || FAIL_MEMORY(program);
}

// Passes over prefixes and then one token, or one pair of parentheses with all between them.
static bool skip_operand(Parser *parser) {
    while (parser->token->kind == TOKEN_OPERATOR && !strchr("(),", parser->token->text[0])) parser->token++;
    size_t depth = 0;
    do {
        const Token *token = parser->token;
        if (token_ends_line(token) || (!depth && (token_is(token, ')') || token_is(token, ','))))
            return false;
        depth += token_is(token, '(');
        depth -= token_is(token, ')');
        parser->token++;
    } while (depth);
    return true;
}

// arguments = operand (","? operand)*
static bool parse_arguments(Parser *parser, const Macro *macro, Arguments *arguments) {
    const Token *name = parser->token++;
    for (const Token *parameter = macro->parameters; parameter < macro->body; parameter++) {
        if (parameter->kind != TOKEN_NAME) continue;
        if (arguments->count) parser_accept(parser, ',');
        const Token *first = parser->token;
        if (!skip_operand(parser))
            return FAIL_AT(parser->program, first->at,
                           "macro '%.*s' needs an operand here for its parameter '%.*s'", TOKEN_TEXT(name),
                           TOKEN_TEXT(parameter));
        arguments->list[arguments->count++] = (Argument){parameter, first, parser->token};
    }
    return !token_is(parser->token, ',') ||
           FAIL_AT(parser->program, parser->token->at, "too many operands: macro '%.*s' takes %zu",
                   TOKEN_TEXT(name), arguments->count);
}

static bool substitute(const Parser *parser, const Token *token, const Arguments *arguments, Buffer *tokens) {
    Token own = *token;
    own.at.expansion = (uint32_t)BUFFER_COUNT(&parser->program->expansions, Expansion);
    const Token *first = &own;
    size_t count = 1;
    for (const Argument *argument = arguments->list; argument < arguments->list + arguments->count;
         argument++) {
        if (!same_name(token, argument->parameter)) continue;
        first = argument->first;
        count = (size_t)(argument->end - first);
    }
    if (!parser_spend(parser, own.at, count)) return false;
    Token *copy = buffer_extend(tokens, count * sizeof *copy);
    if (!copy) return FAIL_MEMORY(parser->program);
    memcpy(copy, first, count * sizeof *copy);
    copy->spaced = token->spaced;
    return true;
}

bool macro_expand(Parser *parser, uint32_t macro) {
    Program *program = parser->program;
    const Macro *used = macro_at(program, macro);
    Expansion expansion = {intern_text(&program->macro_names, macro), parser->token->at};
    Arguments arguments = {0};
    if (!parser_check_nesting(parser, expansion.call) || !parse_arguments(parser, used, &arguments))
        return false;

    Buffer tokens = {0};
    bool done = buffer_append(&program->expansions, &expansion, sizeof expansion) || FAIL_MEMORY(program);
    for (const Token *token = used->body; done && token < used->end; token++)
        done = substitute(parser, token, &arguments, &tokens);
    Token end = {.text = "", .at = used->end->at, .kind = TOKEN_END, .spaced = true};
    done = done && substitute(parser, &end, &arguments, &tokens);
    Parser inner = {program, parser->file, tokens.data, .nesting = parser->nesting + 1, .in_macro = true};
    done = done && parse_statements(&inner);
    buffer_free(&tokens);
    return done;
}
