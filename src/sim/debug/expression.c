#include "sim/debug/expression.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

#include "sim/debug/command_words.h"
#include "support/text.h"

enum { MAX_DEPTH = 64 };

typedef struct Parser {
    const View *view;
    const char *next;
    unsigned depth;
    bool dry; // the result will not be used, so a bad address or divisor is no error
    Error *error;
} Parser;

static bool parse_binary(Parser *parser, unsigned least_precedence, Value *value);

static bool take(Parser *parser, char symbol) {
    if (*parser->next != symbol) return false;
    parser->next = skip_blanks(parser->next + 1);
    return true;
}

static bool expected(Parser *parser, const char *what) {
    if (!*parser->next) return FAIL(parser->error, "expected %s at the end of the command", what);
    return FAIL(parser->error, "expected %s at '%s'", what, parser->next);
}

static bool has_thread(Parser *parser) {
    return parser->view->thread || FAIL(parser->error, "the thread has not been started at this tick");
}

bool value_word_address(Value value, uint32_t *address, Error *error) {
    int64_t word = value.is_code ? value.number / 4 : value.number;
    *address = (uint32_t)word;
    return (word >= 0 && word < MEMORY_WORDS) ||
           FAIL(error, "word %" PRId64 " is outside memory, which is 0 to 0x%x", word, MEMORY_WORDS - 1);
}

static bool load(Parser *parser, Value pointer, Home home, Value *value) {
    *value = (Value){.home = home};
    if (parser->dry) return true;
    if (!has_thread(parser) || !value_word_address(pointer, &value->where, parser->error)) return false;
    value->number =
        (int32_t)unit_load(processor_unit_of(parser->view->processor, parser->view->thread), value->where);
    return true;
}

// Names

size_t name_length(const char *text) {
    size_t length = 0;
    while (isalnum((uint8_t)text[length]) || (text[length] && strchr("_.$", text[length]))) length++;
    return length;
}

void name_in_full(const char *text, size_t length, const Location *here, char full[MAX_NAME]) {
    const char *function = *text == '.' && here->place.function ? here->place.function : "";
    snprintf(full, MAX_NAME, "%s%.*s", function, (int)earlier(length, MAX_NAME), text);
}

static bool read_register(Parser *parser, Register which, Value *value) {
    *value = (Value){.is_code = which == REGISTER_IP, .home = HOME_REGISTER, .where = which};
    if (parser->dry) return true;
    if (!has_thread(parser)) return false;
    value->number = (int64_t)register_read(parser->view->thread, which);
    return true;
}

// The thread's own program comes first, with the place that it was loaded at.
static bool read_name(Parser *parser, const char *name, const Location *here, Value *value) {
    const View *view = parser->view;
    for (size_t i = 0; i <= symbolizer_count(view->symbolizer); i++) {
        const Assembly *program = i ? symbolizer_program(view->symbolizer, i - 1) : here->program;
        uint32_t found;
        if (program && symbols_find_variable(program->symbols, name, &found)) {
            Word address = found + (view->thread ? view->thread->ld0 : 0) + POOL_OFFSET;
            return load(parser, (Value){.number = address}, HOME_VARIABLE, value);
        }
        if (program && symbols_find_label(program->symbols, name, &found)) {
            if (i == 0 && view->thread) found += view->thread->ip - here->address;
            *value = (Value){.number = found, .is_code = true};
            return true;
        }
    }
    if (register_named(name) < REGISTERS) return read_register(parser, register_named(name), value);
    if (*name == '$')
        return FAIL(parser->error, "there is no register %s; 'info registers' lists them", name);
    return FAIL(parser->error, "there is no label or assembly variable '%s'", name);
}

static bool parse_name(Parser *parser, size_t length, Value *value) {
    const View *view = parser->view;
    Location here = {0};
    if (view->thread && !isdigit((uint8_t)*parser->next))
        here = locate_in_thread(view->symbolizer, view->processor, view->thread, view->thread->ip);
    char name[MAX_NAME];
    name_in_full(parser->next, length, &here, name);
    parser->next = skip_blanks(parser->next + length);
    uint64_t number = view->tick;
    if (isdigit((uint8_t)*name) && !text_to_number(name, INT64_MAX, &number))
        return FAIL(parser->error, "'%s' is not a number below 2^63, in decimal or with 0x or 0b", name);
    *value = (Value){.number = (int64_t)number};
    if (isdigit((uint8_t)*name) || strcasecmp(name, "$tick") == 0) return true;
    if (*name == '$' && register_named(name + 1) < REGISTERS)
        return read_register(parser, register_named(name + 1), value);
    return read_name(parser, name, &here, value);
}

// primary: NUMBER | NAME | 'c' | ( expression )
static bool parse_primary(Parser *parser, Value *value) {
    const char *text = parser->next;
    if (name_length(text)) return parse_name(parser, name_length(text), value);
    if (take(parser, '('))
        return parse_binary(parser, 1, value) && (take(parser, ')') || expected(parser, "')'"));
    bool is_newline = strncmp(text, "'\\n'", 4) == 0;
    if (!is_newline && (text[0] != '\'' || !text[1] || text[2] != '\'')) return expected(parser, "a value");
    *value = (Value){.number = is_newline ? '\n' : (uint8_t)text[1]};
    parser->next = skip_blanks(text + 3 + is_newline);
    return true;
}

// indexed: primary { [ expression ] }
static bool parse_indexed(Parser *parser, Value *value) {
    if (!parse_primary(parser, value)) return false;
    while (take(parser, '[')) {
        Value index = {0};
        if (!parse_binary(parser, 1, &index) || !(take(parser, ']') || expected(parser, "']'"))) return false;
        int64_t base = value->home == HOME_VARIABLE ? value->where : value->number / (value->is_code ? 4 : 1);
        Value pointer = {.number = (int64_t)((uint64_t)base + (uint64_t)index.number)};
        if (!load(parser, pointer, HOME_MEMORY, value)) return false;
    }
    return true;
}

static bool apply_unary(Parser *parser, char symbol, Value *value) {
    uint64_t number = (uint64_t)value->number;
    if (symbol == '*') return load(parser, *value, HOME_MEMORY, value);
    if (symbol == '&' && value->is_code && value->home == HOME_NONE) return true;
    if (symbol == '&' && value->home != HOME_VARIABLE && value->home != HOME_MEMORY)
        return FAIL(parser->error, "'&' needs a variable or a word of memory");
    number = symbol == '&'   ? value->where
             : symbol == '-' ? -number
             : symbol == '~' ? ~number
             : symbol == '!' ? !number
                             : number;
    *value = (Value){.number = (int64_t)number};
    return true;
}

// unary: { + | - | ~ | ! | * | & } indexed
static bool parse_unary(Parser *parser, Value *value) {
    if (parser->depth == MAX_DEPTH)
        return FAIL(parser->error, "the expression is nested over %d deep", MAX_DEPTH);
    char symbol = *parser->next;
    parser->depth++;
    bool done = symbol && strchr("+-~!*&", symbol) && take(parser, symbol)
                    ? parse_unary(parser, value) && apply_unary(parser, symbol, value)
                    : parse_indexed(parser, value);
    parser->depth--;
    return done;
}

// So that -1 equals 0xffffffff.
static bool are_equal(int64_t a, int64_t b) {
    return fits_word(a) && fits_word(b) ? (Word)a == (Word)b : a == b;
}

// X(name, symbol, precedence, result), where x and y are a and b without sign. Longer symbols come first.
#define OPERATORS(X)                                \
    X(EITHER, "||", 1, a || b)                      \
    X(BOTH, "&&", 2, a &&b)                         \
    X(EQUAL, "==", 6, are_equal(a, b))              \
    X(UNEQUAL, "!=", 6, !are_equal(a, b))           \
    X(AT_MOST, "<=", 7, a <= b)                     \
    X(AT_LEAST, ">=", 7, a >= b)                    \
    X(LEFT, "<<", 8, y < 64 ? x << y : 0)           \
    X(RIGHT, ">>", 8, a >> earlier(y, 63))          \
    X(OR, "|", 3, x | y)                            \
    X(XOR, "^", 4, x ^ y)                           \
    X(AND, "&", 5, x &y)                            \
    X(LESS, "<", 7, a < b)                          \
    X(MORE, ">", 7, a > b)                          \
    X(PLUS, "+", 9, x + y)                          \
    X(MINUS, "-", 9, x - y)                         \
    X(TIMES, "*", 10, x *y)                         \
    X(OVER, "/", 10, b == -1 ? (int64_t)-x : a / b) \
    X(MODULO, "%", 10, b == -1 ? 0 : a % b)

typedef enum Operator {
#define X(name, symbol, precedence, result) OPERATOR_##name,
    OPERATORS(X)
#undef X
        NO_OPERATOR
} Operator;

static const struct {
    const char *symbol;
    unsigned precedence;
} operators[] = {
#define X(name, symbol, precedence, result) {symbol, precedence},
    OPERATORS(X)
#undef X
        {"", 0}};

static bool apply_binary(Parser *parser, Operator which, Value *left, Value right) {
    int64_t a = left->number, b = right.number;
    uint64_t x = (uint64_t)a, y = (uint64_t)b;
    if (!b && (which == OPERATOR_OVER || which == OPERATOR_MODULO))
        return parser->dry || FAIL(parser->error, "division by zero");
    *left = (Value){.is_code = (which == OPERATOR_PLUS || which == OPERATOR_MINUS) &&
                               left->is_code != right.is_code};
    switch (which) {
#define X(name, symbol, precedence, result) \
    case OPERATOR_##name: left->number = (int64_t)(result); break;
        OPERATORS(X)
#undef X
    default: break;
    }
    return true;
}

// expression: unary { OPERATOR unary }
static bool parse_binary(Parser *parser, unsigned least_precedence, Value *value) {
    if (!parse_unary(parser, value)) return false;
    for (;;) {
        Operator which = 0;
        while (strncmp(parser->next, operators[which].symbol, strlen(operators[which].symbol)) != 0) which++;
        if (operators[which].precedence < least_precedence) return true;
        parser->next = skip_blanks(parser->next + strlen(operators[which].symbol));
        bool was_dry = parser->dry;
        parser->dry |= which == (value->number ? OPERATOR_EITHER : OPERATOR_BOTH);
        Value right = {0};
        if (!parse_binary(parser, operators[which].precedence + 1, &right)) return false;
        parser->dry = was_dry;
        if (!apply_binary(parser, which, value, right)) return false;
    }
}

bool expression_evaluate(const View *view, const char **text, Value *value, Error *error) {
    Parser parser = {.view = view, .next = skip_blanks(*text), .error = error};
    if (!parse_binary(&parser, 1, value)) return false;
    *text = parser.next;
    return true;
}

bool expression_check(const View *view, const char *text, Error *error) {
    Parser parser = {.view = view, .next = skip_blanks(text), .dry = true, .error = error};
    Value value = {0};
    return parse_binary(&parser, 1, &value) && expect_end(parser.next, error);
}
