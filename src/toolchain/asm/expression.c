// Expressions to nodes, with the precedences of C.
#include <string.h>

#include "toolchain/asm/parser.h"

bool node_add(Program *program, Node node, uint32_t *index) {
    *index = (uint32_t)BUFFER_COUNT(&program->nodes, Node);
    return buffer_append(&program->nodes, &node, sizeof node) || FAIL_MEMORY(program);
}

static bool descend(Parser *parser, bool (*parse)(Parser *, uint32_t *), uint32_t *node) {
    if (parser->depth == MAX_EXPRESSION_DEPTH)
        return FAIL_AT(parser->program, parser->token->at, "expression nested over %d deep",
                       MAX_EXPRESSION_DEPTH);
    parser->depth++;
    bool done = parse(parser, node);
    parser->depth--;
    return done;
}

static bool add_name(Parser *parser, const Token *token, uint32_t definition, uint32_t *node) {
    return node_add(parser->program, (Node){.kind = NODE_NAME, .value = definition, .at = token->at}, node);
}

// A string stands for #label of its pooled copy.
static bool parse_string(Parser *parser, uint32_t *node) {
    const Token *token = parser->token;
    Node index = {.kind = NODE_UNARY, .op = '#', .at = token->at};
    uint32_t definition;
    return parser_pool_string(parser, &definition) &&
           add_name(parser, token, definition, &index.operands[0]) && node_add(parser->program, index, node);
}

// primary = number | character | string | name | "(" expression ")"
static bool parse_primary(Parser *parser, uint32_t *node) {
    const Token *token = parser->token;
    uint32_t definition;
    if (token->kind == TOKEN_STRING) return parse_string(parser, node);
    if (token->kind == TOKEN_NUMBER) {
        parser->token++;
        return node_add(parser->program, (Node){.kind = NODE_NUMBER, .value = token->value, .at = token->at},
                        node);
    }
    if (token->kind == TOKEN_NAME) {
        parser->token++;
        return parser_name(parser, token, &definition) && add_name(parser, token, definition, node);
    }
    if (!parser_accept(parser, '(')) return parser_expected(parser, "a value");
    parser->parentheses++;
    bool done = descend(parser, parse_expression, node);
    parser->parentheses--;
    return done && (parser_accept(parser, ')') || parser_expected(parser, "')'"));
}

static bool is_prefix(const Token *token) {
    return token->kind == TOKEN_OPERATOR && token->length == 1 && strchr("+-~!%#@", token->text[0]);
}

// operand = ("+" | "-" | "~" | "!" | "%" | "#" | "@") operand | primary
bool parse_operand(Parser *parser, uint32_t *node) {
    const Token *token = parser->token;
    if (!is_prefix(token)) return parse_primary(parser, node);
    if (token_is(token, '@') && !parser->pushing)
        return FAIL_AT(parser->program, token->at, "@ is for pushed values; a bare label gives its address");
    parser->relative |= token_is(token, '@');
    parser->token++;
    Node unary = {.kind = NODE_UNARY, .op = (int)token->value, .at = token->at};
    return descend(parser, parse_operand, &unary.operands[0]) && node_add(parser->program, unary, node);
}

// How tightly the next token binds as a binary operator; 0 if it is none.
static size_t precedence(const Parser *parser) {
    const Token *token = parser->token;
    if (token->kind != TOKEN_OPERATOR) return 0;
    // Outside parentheses, "5 -3" and "5 %table" are two values.
    if (!parser->parentheses && is_prefix(token) && token->spaced && !token[1].spaced) return 0;
    return operator_precedence(operator_at(token->text));
}

// binary = operand (operator operand)*
static bool parse_binary(Parser *parser, size_t loosest, uint32_t *node) {
    if (!parse_operand(parser, node)) return false;
    for (size_t level; (level = precedence(parser)) >= loosest;) {
        const Token *token = parser->token++;
        Node binary = {
            .kind = NODE_BINARY, .op = (int)operator_at(token->text), .operands = {*node}, .at = token->at};
        if (!parse_binary(parser, level + 1, &binary.operands[1]) || !node_add(parser->program, binary, node))
            return false;
    }
    return true;
}

// expression = binary ("?" expression ":" expression)?
bool parse_expression(Parser *parser, uint32_t *node) {
    if (!parse_binary(parser, 1, node)) return false;
    Node choice = {.kind = NODE_CHOICE, .operands = {*node}, .at = parser->token->at};
    if (!parser_accept(parser, '?')) return true;
    return descend(parser, parse_expression, &choice.operands[1]) &&
           (parser_accept(parser, ':') || parser_expected(parser, "':'")) &&
           descend(parser, parse_expression, &choice.operands[2]) && node_add(parser->program, choice, node);
}
