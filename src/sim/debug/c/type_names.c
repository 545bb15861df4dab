// The names of types in casts, sizeof and ptype.
#include "sim/debug/c/parser.h"

// clang-format off
#define SPECIFIERS(X) \
    X(void) X(_Bool) X(char) X(short) X(int) X(long) X(__int128) X(float) X(double) X(signed) X(unsigned) \
    X(const) X(volatile) X(struct) X(union) X(enum)
// clang-format on

#define X(word) WORD_##word,
typedef enum Keyword { SPECIFIERS(X) NO_KEYWORD } Keyword;
#undef X

static Keyword keyword_of(const char *name) {
#define X(word) #word,
    static const char *const words[] = {SPECIFIERS(X)};
#undef X
    Keyword keyword = 0;
    while (keyword < NO_KEYWORD && strcmp(words[keyword], name) != 0) keyword++;
    return strcmp(name, "bool") == 0 ? WORD__Bool : keyword;
}

bool c_sees_type(const CParser *parser) {
    CParser ahead = *parser;
    char name[MAX_NAME];
    CType type;
    return c_take_identifier(&ahead, name) &&
           (keyword_of(name) != NO_KEYWORD || find_c_type(&ahead.evaluator, KIND_TYPEDEF, name, &type)) &&
           !c_is_value_name(&ahead, name);
}

static BasicType basic_type_of(const unsigned *counts) {
    bool is_unsigned = counts[WORD_unsigned];
    if (counts[WORD_void]) return BASIC_VOID;
    if (counts[WORD__Bool]) return BASIC_BOOL;
    if (counts[WORD_float]) return BASIC_FLOAT;
    if (counts[WORD_double]) return counts[WORD_long] ? BASIC_LONG_DOUBLE : BASIC_DOUBLE;
    if (counts[WORD_char])
        return is_unsigned ? BASIC_UNSIGNED_CHAR : counts[WORD_signed] ? BASIC_SIGNED_CHAR : BASIC_CHAR;
    BasicType type = counts[WORD_short]      ? BASIC_SHORT
                     : counts[WORD___int128] ? BASIC_INT128
                     : counts[WORD_long] > 1 ? BASIC_LONG_LONG
                     : counts[WORD_long]     ? BASIC_LONG
                                             : BASIC_INT;
    return (BasicType)(type + is_unsigned);
}

static bool parse_tag(CParser *parser, Keyword keyword, const char *spelling, CType *type) {
    char tag[MAX_NAME];
    if (!c_take_identifier(parser, tag)) return c_expected(parser, "a tag");
    TypeKind kind = keyword == WORD_struct ? KIND_STRUCT : keyword == WORD_union ? KIND_UNION : KIND_ENUM;
    return find_c_type(&parser->evaluator, kind, tag, type) ||
           FAIL(parser->evaluator.error, "there is no %s %s", spelling, tag);
}

// Qualifiers are accepted, and mean nothing to a debugger.
static bool parse_specifiers(CParser *parser, CType *type) {
    unsigned counts[NO_KEYWORD + 1] = {0};
    bool is_named = false;
    char name[MAX_NAME];
    for (const char *start = parser->next; c_take_identifier(parser, name); start = parser->next) {
        Keyword keyword = keyword_of(name);
        counts[keyword]++;
        if (keyword < WORD_struct) continue;
        if (is_named ||
            (keyword == NO_KEYWORD && !find_c_type(&parser->evaluator, KIND_TYPEDEF, name, type))) {
            parser->next = start;
            break;
        }
        if (keyword != NO_KEYWORD && !parse_tag(parser, keyword, name, type)) return false;
        is_named = true;
    }
    if (!is_named) *type = type_basic(basic_type_of(counts));
    return true;
}

// Adds derivations from the outermost inwards, which is the order in which C reads a declarator.
// declarator: { * } [ ( declarator ) ] { [ expression ] }
static bool parse_declarator(CParser *parser, CType *reversed, unsigned depth) {
    Error *error = parser->evaluator.error;
    unsigned pointers = 0;
    for (; c_take(parser, "*"); pointers++)
        while (c_take(parser, "const") || c_take(parser, "volatile")) continue;
    if (depth < MAX_DERIVATIONS && *parser->next == '(' && *skip_blanks(parser->next + 1) == '*' &&
        !(c_take(parser, "(") && parse_declarator(parser, reversed, depth + 1) && c_expect(parser, ")")))
        return false;
    while (c_take(parser, "[")) {
        Value value;
        int64_t length;
        if (!c_parse_expression(parser, &value) || !find_number(&parser->evaluator, value, &length) ||
            !c_expect(parser, "]"))
            return false;
        if (length < 0 || length > INT32_MAX) return FAIL(error, "an array cannot have that length");
        if (!type_derive(reversed, (uint32_t)length, error)) return false;
    }
    while (pointers--)
        if (!type_derive(reversed, DERIVED_POINTER, error)) return false;
    return true;
}

bool c_parse_type_name(CParser *parser, CType *type) {
    CType reversed = {0};
    if (!parse_specifiers(parser, type) || !parse_declarator(parser, &reversed, 0)) return false;
    while (reversed.derived_count)
        type->derived[type->derived_count++] = reversed.derived[--reversed.derived_count];
    return true;
}
