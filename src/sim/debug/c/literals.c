// Numbers, characters and strings in expressions.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/debug/c/parser.h"
#include "support/text.h"

static bool parse_real(CParser *parser, Value *value) {
    char *end;
    Scalar scalar = {.real = strtold(parser->next, &end), .is_real = true};
    BasicType type = tolower(*end) == 'f'   ? BASIC_FLOAT
                     : tolower(*end) == 'l' ? BASIC_LONG_DOUBLE
                                            : BASIC_DOUBLE;
    if (type == BASIC_DOUBLE) scalar.real = strtod(parser->next, NULL);
    if (type == BASIC_FLOAT) scalar.real = strtof(parser->next, NULL);
    end += type != BASIC_DOUBLE;
    if (name_length(end))
        return FAIL(parser->evaluator.error, "'%.*s' is not a number",
                    (int)(end + name_length(end) - parser->next), parser->next);
    *value = value_of_scalar(type_basic(type), scalar);
    parser->next = skip_blanks(end);
    return true;
}

static bool is_real(const char *text, size_t length, bool is_hexadecimal) {
    return strcspn(text, is_hexadecimal ? ".pP" : ".eE") < length;
}

// The first of C's types for the suffix in which the number fits.
static Value suffixed_integer(uint64_t number, const char *suffix, bool is_decimal) {
    bool is_unsigned = strpbrk(suffix, "uU");
    size_t longs = strlen(suffix) - is_unsigned;
    bool is_short = longs < 2 && number <= (is_unsigned || !is_decimal ? UINT32_MAX : INT32_MAX);
    is_unsigned |= number > (is_short ? INT32_MAX : INT64_MAX);
    return value_of_integer((BasicType)((!is_short ? BASIC_LONG_LONG
                                         : longs   ? BASIC_LONG
                                                   : BASIC_INT) +
                                        is_unsigned),
                            number);
}

// A plain integer is one of the machine's numbers, in which a leading 0 does not mean octal.
bool c_parse_number(CParser *parser, Value *value) {
    size_t length = name_length(parser->next);
    char digits[MAX_NAME], suffix[4];
    snprintf(digits, sizeof digits, "%.*s", (int)earlier(length, MAX_NAME), parser->next);
    bool is_decimal = digits[0] != '0' || !digits[1] || !strchr("xXbB", digits[1]);
    if (is_real(digits, strlen(digits), !is_decimal)) return parse_real(parser, value);
    char *end = digits + strlen(digits);
    while (strlen(end) < sizeof suffix - 1 && end > digits && strchr("uUlL", end[-1])) end--;
    snprintf(suffix, sizeof suffix, "%s", end);
    *end = '\0';
    uint64_t number;
    bool is_c = *suffix || parser->evaluator.symbols;
    if (!text_to_number(digits, is_c ? UINT64_MAX : INT64_MAX, &number))
        return FAIL(parser->evaluator.error, "'%s%s' is not a number below 2^%d, in decimal or with 0x or 0b",
                    digits, suffix, is_c ? 64 : 63);
    *value = *suffix || number > INT64_MAX
                 ? suffixed_integer(number, suffix, is_decimal)
                 : (Value){.number = (int64_t)number, .may_be_unsigned = !is_decimal};
    parser->next = skip_blanks(parser->next + length);
    return true;
}

// One byte between quotes, which may be an escape sequence.
static uint8_t take_byte(const char **text) {
    static const char letters[] = "abtnvfr";
    uint8_t first = (uint8_t) * (*text)++;
    if (first != '\\' || !**text) return first;
    char escape = **text, digits[4] = {0};
    size_t count = escape == 'x' ? earlier(strspn(++*text, "0123456789abcdefABCDEF"), 2)
                                 : earlier(strspn(*text, "01234567"), 3);
    memcpy(digits, *text, count);
    *text += count || escape == 'x' ? count : 1;
    if (count) return (uint8_t)strtoul(digits, NULL, escape == 'x' ? 16 : 8);
    const char *letter = strchr(letters, escape);
    return (uint8_t)(letter ? '\a' + (letter - letters) : escape == 'e' ? '\033' : escape);
}

// It has a type only in a program that has types.
bool c_parse_character(CParser *parser, Value *value) {
    const char *text = parser->next + 1;
    bool is_lone_backslash = strncmp(text, "\\'", 2) == 0 && text[2] != '\'';
    uint8_t byte = !*text ? 0 : is_lone_backslash ? (uint8_t)*text++ : take_byte(&text);
    if (*text != '\'') return c_expected(parser, "a value");
    *value = parser->evaluator.symbols ? value_of_integer(BASIC_CHAR, byte) : (Value){.number = byte};
    parser->next = skip_blanks(text + 1);
    return true;
}

bool c_parse_string(CParser *parser, Value *value) {
    const char *text = parser->next + 1;
    uint32_t length = 0;
    *value = (Value){.type = type_basic(BASIC_CHAR)};
    for (; *text != '"'; length++) {
        if (!*text) return FAIL(parser->evaluator.error, "the string has no closing quote");
        if (length == MAX_VALUE_BYTES - 1)
            return FAIL(parser->evaluator.error, "a string may have at most %d bytes", MAX_VALUE_BYTES - 1);
        value->bytes[length] = take_byte(&text);
    }
    parser->next = skip_blanks(text + 1);
    return type_derive(&value->type, length + 1, parser->evaluator.error);
}
