#include "toolchain/asm/lexer.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "support/text.h"

// The text ends in '\n', so every scan that stops at one stays inside it.

static size_t space_length(const char *text) {
    if (text[0] == '\xC2' && text[1] == '\xA0') return 2; // no-break space, as pasted from documents
    return *text == ' ' || *text == '\t' || *text == '\f' || *text == '\v';
}

size_t lex_name_length(const char *text) {
    size_t length = 0;
    for (;; length++) {
        uint8_t byte = (uint8_t)text[length];
        bool belongs = byte >= 0x80 ? !space_length(text + length) : isalnum(byte) || strchr("_.$", byte);
        if (!belongs) return length;
    }
}

// Reads one byte of a string or character, and gives -1 for a bad escape.
static int quoted_byte(const char **cursor) {
    static const char letters[] = "0abefnrtv\\'\"", bytes[] = "\0\a\b\033\f\n\r\t\v\\'\"";
    const char *text = (*cursor)++;
    if (text[0] != '\\') return (uint8_t)text[0];
    const char *letter = strchr(letters, text[1]);
    if (letter && !(text[1] == '0' && isdigit((uint8_t)text[2]))) { // C would read that as octal
        *cursor = text + 2;
        return bytes[letter - letters];
    }
    uint64_t value;
    if (text[1] != 'x' || text[2] == '\n' ||
        !text_to_number((char[]){'0', 'x', text[2], text[3], 0}, 255, &value))
        return -1;
    *cursor = text + 4;
    return (int)value;
}

static bool lex_quoted(Program *program, Token *token) {
    char quote = token->text[0];
    size_t count = 0;
    const char *cursor = token->text + 1;
    for (; *cursor != quote; count++) {
        Position here = token->at;
        here.offset += (uint32_t)(cursor - token->text);
        if (*cursor == '\n') return FAIL_AT(program, token->at, "the closing %c is missing", quote);
        int byte = quoted_byte(&cursor);
        if (byte < 0)
            return FAIL_AT(program, here, "unknown escape; write \\\\ for \\ and \\xHH for any byte");
        token->value = (uint32_t)byte;
    }
    token->length = (uint32_t)(cursor + 1 - token->text);
    token->kind = quote == '"' ? TOKEN_STRING : TOKEN_NUMBER;
    if (quote == '\'' && count != 1)
        return FAIL_AT(program, token->at, "a character is one byte, not %zu; strings take double quotes",
                       count);
    return true;
}

static bool lex_number(Program *program, Token *token) {
    char digits[80] = "";
    uint64_t value;
    token->kind = TOKEN_NUMBER;
    token->length = (uint32_t)lex_name_length(token->text);
    if (token->length < sizeof digits) memcpy(digits, token->text, token->length);
    if (!text_to_number(digits, UINT32_MAX, &value))
        return FAIL_AT(program, token->at, "'%.*s' is not a decimal, 0x or 0b number of 32 bits",
                       TOKEN_TEXT(token));
    token->value = (uint32_t)value;
    return true;
}

static bool lex_operator(Program *program, Token *token) {
    token->kind = TOKEN_OPERATOR;
    token->value = (uint8_t)token->text[0];
    Operator binary = operator_at(token->text);
    if (binary != NO_OPERATOR) token->length = (uint32_t)strlen(operator_symbol(binary));
    if (binary != NO_OPERATOR || strchr("~!?:=,()[]@#", token->text[0])) return true;
    if (isprint((int)token->value)) return FAIL_AT(program, token->at, "stray '%c'", token->text[0]);
    return FAIL_AT(program, token->at, "stray control character 0x%02X", token->value);
}

static bool lex_token(Program *program, Token *token) {
    char first = token->text[0];
    token->length = 1;
    if (first == '\n') {
        token->kind = TOKEN_NEWLINE;
        token->spaced = true;
        return true;
    }
    if (first == '"' || first == '\'') return lex_quoted(program, token);
    if (isdigit((uint8_t)first)) return lex_number(program, token);
    size_t length = lex_name_length(token->text);
    if (!length) return lex_operator(program, token);
    token->kind = TOKEN_NAME;
    token->length = (uint32_t)length;
    return true;
}

bool lex_source(Program *program, uint32_t source) {
    Buffer *tokens = &program_source(program, source)->tokens;
    const char *text = program_source(program, source)->text.data;
    size_t size = program_source(program, source)->text.size;
    Token token = {.kind = TOKEN_NEWLINE, .at = {.source = source, .line = 1}};
    for (Position at = token.at; at.offset < size; at.offset += token.length) {
        const char *from = text + at.offset, *next = from;
        while (space_length(next)) next += space_length(next);
        if (*next == ';') next = memchr(next, '\n', size - (size_t)(next - text));
        at.offset = (uint32_t)(next - text);
        bool line_is_empty = token.kind == TOKEN_NEWLINE;
        token = (Token){.text = next, .at = at, .spaced = line_is_empty || next > from};
        if (!lex_token(program, &token)) return false;
        at.line += token.kind == TOKEN_NEWLINE;
        if (line_is_empty && token.kind == TOKEN_NEWLINE) continue;
        if (program->token_count + BUFFER_COUNT(tokens, Token) > MAX_TOKENS)
            return FAIL_AT(program, token.at, "too much source: the limit is %d tokens", MAX_TOKENS);
        buffer_append(tokens, &token, sizeof token);
    }
    buffer_append(tokens, &(Token){.text = "", .at = token.at, .kind = TOKEN_END, .spaced = true},
                  sizeof token);
    return !tokens->failed || FAIL_MEMORY(program);
}

bool lex_string(const Token *token, Buffer *bytes) {
    for (const char *cursor = token->text + 1; *cursor != '"';)
        buffer_append(bytes, &(uint8_t){(uint8_t)quoted_byte(&cursor)}, 1);
    return !bytes->failed;
}

bool token_spells(const Token *token, const char *name) {
    return token->kind == TOKEN_NAME && strlen(name) == token->length &&
           strncasecmp(token->text, name, token->length) == 0;
}
