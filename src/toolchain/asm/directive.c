// The directives. Each function starts after the directive's name.
#include <string.h>

#include "toolchain/asm/parser.h"

// After a comma a list may go on in the next line.
static bool list_continues(Parser *parser) {
    if (!parser_accept(parser, ',')) return false;
    if (parser->token->kind == TOKEN_NEWLINE) parser->token++;
    return true;
}

// A value that follows a list on its line would silently become code.
static bool check_list_end(const Parser *parser) {
    const Token *token = parser->token;
    bool is_value =
        token->kind == TOKEN_NUMBER || token->kind == TOKEN_STRING || token->kind == TOKEN_OPERATOR;
    return !is_value || parser_expected(parser, "','");
}

// data = "=" operand | (string | expression) ("," (string | expression))*
static bool parse_data(Parser *parser, ItemKind kind) {
    Section section = parser->file->section;
    uint32_t node;
    if (parser_accept(parser, '='))
        return parse_operand(parser, &node) && parser_add(parser, section, kind, node);
    do {
        bool done = parser->token->kind == TOKEN_STRING
                        ? parser_add_string(parser, section, kind)
                        : parse_expression(parser, &node) && parser_add(parser, section, kind, node);
        if (!done) return false;
    } while (list_continues(parser));
    return check_list_end(parser);
}

static bool parse_op(Parser *parser) {
    return parse_data(parser, ITEM_BYTE);
}

static bool parse_word(Parser *parser) {
    return parse_data(parser, ITEM_WORD);
}

static bool parse_string(Parser *parser) {
    return parse_word(parser) && parser_add_number(parser, parser->file->section, ITEM_WORD, 0);
}

static bool parse_space(Parser *parser) {
    uint32_t node;
    return parse_expression(parser, &node) && parser_add(parser, parser->file->section, ITEM_SPACE, node);
}

static bool parse_align(Parser *parser) {
    return parser_add(parser, parser->file->section, ITEM_ALIGN, 0);
}

static bool parse_new_name(Parser *parser, DefinitionKind kind, Buffer *list, uint32_t *definition) {
    if (parser->token->kind != TOKEN_NAME) return parser_expected(parser, "a name");
    return parser_define(parser, parser->token++, kind, definition) &&
           (buffer_append(list, definition, sizeof *definition) || FAIL_MEMORY(parser->program));
}

// equ = name ("," | "=")? expression
static bool parse_equ(Parser *parser) {
    uint32_t definition = 0, node;
    if (!parse_new_name(parser, DEFINED_CONSTANT, &parser->program->constants, &definition)) return false;
    if (!parser_accept(parser, ',')) parser_accept(parser, '=');
    if (!parse_expression(parser, &node)) return false;
    program_definition(parser->program, definition)->node = node;
    return true;
}

// var = name ("[" expression "]")? ("," var)?
static bool parse_var(Parser *parser) {
    do {
        uint32_t definition = 0, size = NO_NODE;
        if (!parse_new_name(parser, DEFINED_VARIABLE, &parser->program->variables, &definition)) return false;
        if (parser_accept(parser, '[') && !(parse_expression(parser, &size) &&
                                            (parser_accept(parser, ']') || parser_expected(parser, "']'"))))
            return false;
        program_definition(parser->program, definition)->node = size;
    } while (list_continues(parser));
    return check_list_end(parser);
}

static bool check_first(const Parser *parser, uint32_t earlier) {
    const Token *directive = parser->token - 1;
    return earlier == NO_NODE ||
           FAIL_AT(parser->program, directive->at, "a program may have only one %.*s", TOKEN_TEXT(directive));
}

static bool parse_start(Parser *parser) {
    return check_first(parser, parser->program->start) && parse_expression(parser, &parser->program->start);
}

static bool parse_header(Parser *parser) {
    if (!check_first(parser, parser->program->header[0])) return false;
    for (size_t i = 0; i < IMAGE_HEADER_WORDS; i++) {
        if (i && !list_continues(parser)) return parser_expected(parser, "',' and five header words in all");
        if (!parse_expression(parser, &parser->program->header[i])) return false;
    }
    return true;
}

// Gives the number of a string among the program's strings.
static bool parse_text(Parser *parser, const char *what, uint32_t *text) {
    if (parser->token->kind != TOKEN_STRING) return parser_expected(parser, what);
    Buffer bytes = {0};
    bool done = parser_spend(parser, parser->token->at, parser->token->length / 256);
    *text = NO_NAME;
    if (done && lex_string(parser->token++, &bytes))
        *text = intern_add(&parser->program->strings, buffer_text(&bytes), strlen(buffer_text(&bytes)));
    buffer_free(&bytes);
    return done && (*text != NO_NAME || FAIL_MEMORY(parser->program));
}

static bool parse_include(Parser *parser) {
    enum { COST_IN_TOKENS = 256 }; // so that a runaway macro ends soon even if it only includes
    Program *program = parser->program;
    Position at = parser->token->at;
    uint32_t name = 0, source;
    if (!parse_text(parser, "a file name in double quotes", &name) || !parser_check_nesting(parser, at) ||
        !parser_spend(parser, at, COST_IN_TOKENS) ||
        !source_include(program, at, intern_text(&program->strings, name), &source))
        return false;
    const Source *included = program_source(program, source);
    if (included->open)
        return FAIL_AT(program, at, "include loop: %.200s is already being read", included->path);
    return included->library || parse_source(program, source, parser->file->section, parser->nesting + 1);
}

static bool parse_library(Parser *parser) {
    program_source(parser->program, parser->file->source)->library = true;
    parser->file->section = SECTION_LIBRARY;
    return true;
}

// loc = string number | "none"
static bool parse_loc(Parser *parser) {
    FileState *file = parser->file;
    file->located = true;
    file->line = 0;
    if (!token_spells(parser->token, "none")) {
        if (!parse_text(parser, "a file name in double quotes, or 'none'", &file->file)) return false;
        if (parser->token->kind != TOKEN_NUMBER) return parser_expected(parser, "a line number");
        file->line = parser->token->value;
    }
    parser->token++;
    return true;
}

static bool parse_note(Parser *parser) {
    return parse_text(parser, "a text in double quotes", &parser->file->note);
}

static bool parse_word_count(Parser *parser, uint32_t *count) {
    if (parser->token->kind != TOKEN_NUMBER || parser->token->value > MAX_CALL_WORDS)
        return parser_expected(parser, "a number of words, at most 1024");
    *count = parser->token++->value;
    return true;
}

// call_effect = number number
static bool parse_call_effect(Parser *parser) {
    Item *item = parser_add(parser, parser->file->section, ITEM_CALL_EFFECT, 0);
    return item && parse_word_count(parser, &item->operand) && parse_word_count(parser, &item->results);
}

// jump_targets = operand ("," operand)*
static bool parse_jump_targets(Parser *parser) {
    do {
        uint32_t node;
        if (!parse_operand(parser, &node) ||
            !parser_add(parser, parser->file->section, ITEM_JUMP_TARGET, node))
            return false;
    } while (list_continues(parser));
    return true;
}

static bool parse_debug_mark(Parser *parser) {
    return parser_add(parser, parser->file->section, ITEM_MARK, 0);
}

static bool parse_stray_endm(Parser *parser) {
    return FAIL_AT(parser->program, parser->token[-1].at, ".endm without .macro");
}

Directive *directive_named(const Token *token) {
    static const struct {
        const char *name;
        Directive *parse;
    } directives[] = {
        {".align", parse_align},
        {".endm", parse_stray_endm},
        {".equ", parse_equ},
        {".header", parse_header},
        {".include", parse_include},
        {".library", parse_library},
        {".loc", parse_loc},
        {".macro", macro_define},
        {".note", parse_note},
        {".op", parse_op},
        {".space", parse_space},
        {".start", parse_start},
        {".string", parse_string},
        {".var", parse_var},
        {".word", parse_word},
        {".call_effect", parse_call_effect},
        {".jump_targets", parse_jump_targets},
        {".debug_mark", parse_debug_mark},
    };
    for (size_t i = 0; token->text[0] == '.' && i < COUNT_OF(directives); i++)
        if (token_spells(token, directives[i].name)) return directives[i].parse;
    return NULL;
}
