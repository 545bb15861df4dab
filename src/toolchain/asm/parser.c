// Statements to items and definitions.
#include "toolchain/asm/parser.h"

#include <stdio.h>
#include <string.h>

enum { MAX_NAME_BYTES = 1000 };

bool parser_accept(Parser *parser, int op) {
    if (!token_is(parser->token, op)) return false;
    parser->token++;
    return true;
}

bool parser_expected(const Parser *parser, const char *what) {
    const Token *token = parser->token;
    if (token_ends_line(token))
        return FAIL_AT(parser->program, token->at, "expected %s before the end of the line", what);
    return FAIL_AT(parser->program, token->at, "expected %s, not '%.*s'", what, TOKEN_TEXT(token));
}

bool parser_spend(const Parser *parser, Position at, size_t tokens) {
    parser->program->token_count += tokens;
    return parser->program->token_count <= MAX_TOKENS ||
           FAIL_AT(parser->program, at, "runaway expansion: macros, includes and strings make over %d tokens",
                   MAX_TOKENS);
}

bool parser_check_nesting(const Parser *parser, Position at) {
    return parser->nesting < MAX_NESTING ||
           FAIL_AT(parser->program, at, "runaway expansion: macros and includes nest over %d deep",
                   MAX_NESTING);
}

bool parser_check_not_instruction(const Parser *parser, const Token *name) {
    return opcode_named(name->text, name->length) < 0 ||
           FAIL_AT(parser->program, name->at, "'%.*s' is an instruction; only a label may have that name",
                   TOKEN_TEXT(name));
}

static bool add_name(Program *program, const char *text, size_t length, uint32_t *definition) {
    *definition = intern_add(&program->names, text, length);
    if (*definition == NO_NAME) return FAIL_MEMORY(program);
    return *definition < BUFFER_COUNT(&program->definitions, Definition) ||
           buffer_append(&program->definitions, &(Definition){0}, sizeof(Definition)) || FAIL_MEMORY(program);
}

// A local name belongs to the use of the macro in whose body it stands, or else to the last ordinary label.
bool parser_name(const Parser *parser, const Token *name, uint32_t *definition) {
    Program *program = parser->program;
    if (name->length > MAX_NAME_BYTES)
        return FAIL_AT(program, name->at, "name too long: the limit is %d bytes", MAX_NAME_BYTES);
    if (name->text[0] != '.') return add_name(program, name->text, name->length, definition);
    char full[2 * MAX_NAME_BYTES + 1];
    const char *scope = intern_text(&program->names, parser->file->scope);
    if (name->at.expansion)
        snprintf(full, sizeof full, "%.60s$%u%.*s", program_expansion(program, name->at.expansion)->macro,
                 name->at.expansion, (int)name->length, name->text);
    else
        snprintf(full, sizeof full, "%s%.*s", scope ? scope : "", (int)name->length, name->text);
    return add_name(program, full, strlen(full), definition);
}

bool parser_define(const Parser *parser, const Token *name, DefinitionKind kind, uint32_t *definition) {
    Program *program = parser->program;
    if (kind != DEFINED_LABEL && !parser_check_not_instruction(parser, name)) return false;
    if (!parser_name(parser, name, definition)) return false;
    Definition *defined = program_definition(program, *definition);
    if (defined->kind != UNDEFINED)
        return FAIL_AT(program, name->at, "'%.*s' is already defined, at %s:%u", TOKEN_TEXT(name),
                       program_source(program, defined->at.source)->path, defined->at.line);
    *defined = (Definition){.kind = kind, .at = name->at, .local = name->text[0] == '.'};
    return true;
}

Item *parser_add(const Parser *parser, Section section, ItemKind kind, uint32_t operand) {
    static const uint8_t sizes[ITEM_KINDS] = {
        [ITEM_OPCODE] = 1, [ITEM_PUSH] = 1, [ITEM_BYTE] = 1, [ITEM_WORD] = 4};
    FileState *file = parser->file;
    Item *item = buffer_extend(&parser->program->sections[section], sizeof *item);
    if (!item) {
        (void)FAIL_MEMORY(parser->program);
        return NULL;
    }
    *item =
        (Item){.kind = kind, .operand = operand, .size = sizes[kind], .at = file->statement, .note = NO_NAME};
    item->file = file->file;
    item->line = file->located ? file->line : file->statement.line;
    if (kind == ITEM_OPCODE || kind == ITEM_PUSH || kind == ITEM_BYTE) {
        item->note = file->note;
        file->note = NO_NAME;
    }
    return item;
}

bool parser_add_number(const Parser *parser, Section section, ItemKind kind, int64_t value) {
    uint32_t node;
    return node_add(parser->program, (Node){.kind = NODE_NUMBER, .value = value, .at = parser->token->at},
                    &node) &&
           parser_add(parser, section, kind, node);
}

bool parser_add_string(Parser *parser, Section section, ItemKind kind) {
    const Token *string = parser->token++;
    Buffer bytes = {0};
    bool done = parser_spend(parser, string->at, string->length) &&
                (lex_string(string, &bytes) || FAIL_MEMORY(parser->program));
    for (size_t i = 0; done && i < bytes.size; i++)
        done = parser_add_number(parser, section, kind, ((const uint8_t *)bytes.data)[i]);
    buffer_free(&bytes);
    return done;
}

bool parser_pool_string(Parser *parser, uint32_t *definition) {
    char text[32];
    Token name = {.text = text, .at = parser->token->at};
    size_t place = BUFFER_COUNT(&parser->program->sections[SECTION_STRINGS], Item);
    name.length = (uint32_t)snprintf(text, sizeof text, "string$%zu", place);
    return parser_define(parser, &name, DEFINED_LABEL, definition) &&
           parser_add(parser, SECTION_STRINGS, ITEM_LABEL, *definition) &&
           parser_add_string(parser, SECTION_STRINGS, ITEM_WORD) &&
           parser_add_number(parser, SECTION_STRINGS, ITEM_WORD, 0);
}

// label = name ":"
static bool parse_label(Parser *parser) {
    const Token *name = parser->token;
    uint32_t definition;
    parser->token += 2;
    if (!parser_define(parser, name, DEFINED_LABEL, &definition)) return false;
    if (name->text[0] != '.') parser->file->scope = definition;
    return parser_add(parser, parser->file->section, ITEM_LABEL, definition);
}

// push = operand
static bool parse_push(Parser *parser) {
    const Token *first = parser->token;
    uint32_t node;
    parser->pushing = true;
    parser->relative = false;
    bool done = parse_operand(parser, &node);
    parser->pushing = false;
    Item *item = done ? parser_add(parser, parser->file->section, ITEM_PUSH, node) : NULL;
    if (!item) return false;
    item->relative = parser->relative;
    item->bare = first->kind == TOKEN_NAME;
    return true;
}

static bool parse_action(Parser *parser) {
    const Token *token = parser->token;
    if (token->kind == TOKEN_OPERATOR && token->value != '(' && (token[1].spaced || token_is(token, '/')))
        return FAIL_AT(parser->program, token->at, "stray '%.*s'; %s", TOKEN_TEXT(token),
                       strchr("#/", token->text[0]) ? "comments begin with ';'"
                                                    : "expressions need parentheses");
    if (token->kind != TOKEN_NAME) return parse_push(parser);
    int opcode = opcode_named(token->text, token->length);
    if (opcode >= 0) {
        parser->token++;
        return parser_add(parser, parser->file->section, ITEM_OPCODE, (uint32_t)opcode);
    }
    Directive *directive = directive_named(token);
    if (directive) {
        parser->token++;
        return directive(parser);
    }
    uint32_t macro = intern_find(&parser->program->macro_names, token->text, token->length);
    return macro == NO_NAME ? parse_push(parser) : macro_expand(parser, macro);
}

// statement = label | instruction | directive | macro-use | push
static bool parse_statement(Parser *parser) {
    const Token *token = parser->token;
    if (!parser->in_macro) parser->file->statement = token->at;
    if (token->kind == TOKEN_NAME && token_is(token + 1, ':')) return parse_label(parser);
    if (!parse_action(parser)) return false;
    return parser->token->spaced ||
           FAIL_AT(parser->program, parser->token->at,
                   "unexpected '%.*s'; white space separates operands, and expressions need parentheses",
                   TOKEN_TEXT(parser->token));
}

bool parse_statements(Parser *parser) {
    while (parser->token->kind != TOKEN_END) {
        if (parser->token->kind == TOKEN_NEWLINE)
            parser->token++;
        else if (!parse_statement(parser))
            return false;
    }
    return true;
}

bool parse_source(Program *program, uint32_t source, Section section, unsigned nesting) {
    Source *text = program_source(program, source);
    if (!text->tokens.size && !lex_source(program, source)) return false;
    FileState file = {.source = source, .section = section, .scope = NO_NAME, .note = NO_NAME};
    file.file = intern_find(&program->strings, text->path, strlen(text->path));
    Parser parser = {.program = program, .file = &file, .token = text->tokens.data, .nesting = nesting};
    text->open = true;
    bool done = parser_spend(&parser, parser.token->at, BUFFER_COUNT(&text->tokens, Token)) &&
                parse_statements(&parser);
    program_source(program, source)->open = false; // includes may have moved it
    return done;
}

bool program_parse(Program *program) {
    program->start = program->header[0] = NO_NODE;
    if (!parse_source(program, 0, SECTION_MAIN, 0)) return false;
    const Source *source = program_source(program, 0);
    return BUFFER_COUNT(&source->tokens, Token) > 1 ||
           FAIL(program->error, "%s:1:1: nothing to assemble: the file is empty or all comments",
                source->path);
}
