#include "sim/debug/expression.h"

#include <ctype.h>

#include "sim/debug/c/parser.h"

enum { MAX_DEPTH = 64 };

typedef bool Rule(CParser *parser, Value *value);
static Rule parse_unary;

bool c_expected(CParser *parser, const char *what) {
    if (!*parser->next) return FAIL(parser->evaluator.error, "expected %s at the end of the command", what);
    return FAIL(parser->evaluator.error, "expected %s at '%s'", what, parser->next);
}

bool c_expect(CParser *parser, const char *symbol) {
    return c_take(parser, symbol) || c_expected(parser, (char[]){'\'', *symbol, '\'', 0});
}

static bool descend(CParser *parser, Rule *rule, Value *value) {
    if (parser->depth == MAX_DEPTH)
        return FAIL(parser->evaluator.error, "the expression is nested over %d deep", MAX_DEPTH);
    parser->depth++;
    bool done = rule(parser, value);
    parser->depth--;
    return done;
}

// The value will not be used if `is_skipped`, so a bad address or divisor is no error.
static bool parse_unless(CParser *parser, bool is_skipped, Rule *rule, Value *value) {
    bool was_dry = parser->evaluator.dry;
    parser->evaluator.dry |= is_skipped;
    bool done = descend(parser, rule, value);
    parser->evaluator.dry = was_dry;
    return done;
}

// The next byte of a string, which is an array or a pointer. Past an array's end it is 0.
static bool read_letter(Evaluator *evaluator, Value string, int64_t index, int64_t *letter) {
    *letter = 0;
    give_type(&string);
    if (type_kind(string.type) == KIND_ARRAY && type_length(string.type) == index) return true;
    return apply_index(evaluator, &string, (Value){.number = index}) &&
           find_number(evaluator, string, letter);
}

// gdb's $_streq(a, b) and $_strlen(a), since the program's own functions cannot be called.
static bool parse_string_function(CParser *parser, bool compares, Value *value) {
    Value first, second;
    if (!c_expect(parser, "(") || !c_parse_expression(parser, &first) ||
        (compares && !(c_expect(parser, ",") && c_parse_expression(parser, &second))) ||
        !c_expect(parser, ")"))
        return false;
    int64_t length = -1, a = 1, b = 1;
    while (a && a == b && length++ < 4 * MEMORY_WORDS)
        if (!read_letter(&parser->evaluator, first, length, &a) ||
            !read_letter(&parser->evaluator, compares ? second : first, length, &b))
            return false;
    *value = value_of_integer(BASIC_INT, compares ? a == b : length);
    return true;
}

// primary: NUMBER | STRING | name | ( expression { , expression } )
static bool parse_primary(CParser *parser, Value *value) {
    const char *text = parser->next;
    if (isdigit((uint8_t)*text) || (*text == '.' && isdigit((uint8_t)text[1]) && parser->evaluator.symbols))
        return c_parse_number(parser, value);
    if (*text == '"') return c_parse_string(parser, value);
    if (c_take(parser, "$_streq")) return parse_string_function(parser, true, value);
    if (c_take(parser, "$_strlen")) return parse_string_function(parser, false, value);
    if (!c_take(parser, "(")) return c_parse_name(parser, value);
    do {
        if (!c_parse_expression(parser, value)) return false;
    } while (c_take(parser, ","));
    return c_expect(parser, ")");
}

static bool can_step(const CParser *parser, const Value *value) {
    return value_is_c(*value) && value->home != HOME_NONE && parser->evaluator.view->changes;
}

static bool apply_compound(Evaluator *evaluator, Operator which, Value *target, Value operand) {
    Value result = *target;
    return apply_binary(evaluator, which, &result, operand) && apply_assignment(evaluator, target, result);
}

static bool step_afterwards(CParser *parser, Value *value) {
    Operator which = *parser->next == '+' ? OPERATOR_ADD : OPERATOR_SUBTRACT;
    Value target = *value;
    parser->next = skip_blanks(parser->next + 2);
    return apply_cast(&parser->evaluator, value, value->type) &&
           apply_compound(&parser->evaluator, which, &target, (Value){.number = 1});
}

static bool parse_subscript(CParser *parser, Value *value) {
    Value index;
    return c_parse_expression(parser, &index) && c_expect(parser, "]") &&
           apply_index(&parser->evaluator, value, index);
}

static bool parse_member(CParser *parser, Value *value) {
    char name[MAX_NAME];
    return (c_take_identifier(parser, name) || c_expected(parser, "a member")) &&
           apply_member(&parser->evaluator, value, name);
}

// postfix: primary { [ expression ] | . NAME | -> NAME | ++ | -- }
static bool parse_postfix(CParser *parser, Value *value) {
    for (bool done = parse_primary(parser, value); done;) {
        const char *text = parser->next;
        if (c_take(parser, "["))
            done = parse_subscript(parser, value);
        else if (value_is_c(*value) && (c_take(parser, ".") || c_take(parser, "->")))
            done = parse_member(parser, value);
        else if ((*text == '+' || *text == '-') && text[1] == *text && can_step(parser, value))
            done = step_afterwards(parser, value);
        else if (*text == '(' && (value->is_code || value_is_c(*value)))
            return FAIL(parser->evaluator.error,
                        "the program's functions cannot be called from the debugger");
        else
            return true;
    }
    return false;
}

// Takes "( type )" if that comes next. `type->base` stays NULL otherwise.
static bool parse_type_in_parentheses(CParser *parser, CType *type) {
    CParser inside = *parser;
    *type = (CType){0};
    if (!c_take(&inside, "(") || !c_sees_type(&inside)) return true;
    parser->next = inside.next;
    return c_parse_type_name(parser, type) && c_expect(parser, ")");
}

static bool parse_sizeof(CParser *parser, Value *value) {
    *value = (Value){0};
    if (!parse_type_in_parentheses(parser, &value->type)) return false;
    if (!value->type.base && !parse_unless(parser, true, parse_unary, value)) return false;
    give_type(value);
    *value = value_of_integer(BASIC_UNSIGNED_LONG, type_size(value->type));
    return true;
}

static bool take_sizeof(CParser *parser) {
    return strspn(parser->next, NAME_LETTERS) == strlen("sizeof") &&
           strncmp(parser->next, "sizeof", strlen("sizeof")) == 0 && !c_is_value_name(parser, "sizeof") &&
           c_take(parser, "sizeof");
}

// Before anything but a C object, ++ and -- are two signs.
static bool parse_prefixed(CParser *parser, Value *value) {
    Evaluator *evaluator = &parser->evaluator;
    char symbol = *parser->next;
    bool is_doubled = (symbol == '+' || symbol == '-') && parser->next[1] == symbol;
    parser->next = skip_blanks(parser->next + 1 + is_doubled);
    if (!descend(parser, parse_unary, value)) return false;
    if (is_doubled && can_step(parser, value))
        return apply_compound(evaluator, symbol == '+' ? OPERATOR_ADD : OPERATOR_SUBTRACT, value,
                              (Value){.number = 1});
    if (symbol == '*') return apply_dereference(evaluator, value);
    return symbol == '&' ? apply_address_of(evaluator, value)
                         : apply_unary(evaluator, (char)(is_doubled ? '+' : symbol), value);
}

// unary: ( + | - | ~ | ! | * | & | ++ | -- | ( type ) | sizeof ) unary | sizeof ( type ) | postfix
static bool parse_unary(CParser *parser, Value *value) {
    CType type;
    if (*parser->next && strchr("+-~!*&", *parser->next)) return parse_prefixed(parser, value);
    if (take_sizeof(parser)) return parse_sizeof(parser, value);
    if (!parse_type_in_parentheses(parser, &type)) return false;
    if (!type.base) return parse_postfix(parser, value);
    return descend(parser, parse_unary, value) && apply_cast(&parser->evaluator, value, type);
}

// Whether the operator at the start of the text is that of a compound assignment.
static bool assigns(const char *text, Operator which) {
    return which != NO_OPERATOR && !operator_compares(which) && text[strlen(operator_symbol(which))] == '=';
}

// binary: unary { OPERATOR unary }, where gdb's @ binds like a shift
static bool parse_binary(CParser *parser, unsigned least_precedence, Value *value) {
    Evaluator *evaluator = &parser->evaluator;
    if (!parse_unary(parser, value)) return false;
    for (;;) {
        bool repeats = *parser->next == '@', truth = false, was_dry = evaluator->dry;
        Operator which = repeats ? OPERATOR_SHIFT_LEFT : operator_at(parser->next);
        if (operator_precedence(which) < least_precedence || (!repeats && assigns(parser->next, which)))
            return true;
        c_take(parser, repeats ? "@" : operator_symbol(which));
        if ((which == OPERATOR_EITHER || which == OPERATOR_BOTH) && !find_truth(evaluator, *value, &truth))
            return false;
        evaluator->dry |= operator_is_decided(which, truth);
        Value right;
        bool done = parse_binary(parser, operator_precedence(which) + 1, &right);
        evaluator->dry = was_dry;
        if (!done ||
            !(repeats ? apply_repeat(evaluator, value, right) : apply_binary(evaluator, which, value, right)))
            return false;
    }
}

// choice: binary [ ? expression : choice ]
static bool parse_choice(CParser *parser, Value *value) {
    if (!parse_binary(parser, 1, value)) return false;
    if (!c_take(parser, "?")) return true;
    bool truth;
    Value other;
    if (!find_truth(&parser->evaluator, *value, &truth) ||
        !parse_unless(parser, !truth, c_parse_expression, truth ? value : &other) || !c_expect(parser, ":") ||
        !parse_unless(parser, truth, parse_choice, truth ? &other : value))
        return false;
    if (value_is_c(other) && !value->is_code) give_type(value);
    return true;
}

// assignment: choice [ [ OPERATOR ] = assignment ]
static bool parse_assignment(CParser *parser, Value *value) {
    if (!parse_choice(parser, value)) return false;
    Operator which = operator_at(parser->next);
    if (!parser->evaluator.view->changes || (*parser->next != '=' && !assigns(parser->next, which)))
        return true;
    parser->next = skip_blanks(parser->next + strlen(operator_symbol(which)) + 1);
    Value source;
    if (!c_parse_expression(parser, &source)) return false;
    return which == NO_OPERATOR ? apply_assignment(&parser->evaluator, value, source)
                                : apply_compound(&parser->evaluator, which, value, source);
}

bool c_parse_expression(CParser *parser, Value *value) {
    return descend(parser, parse_assignment, value);
}

static CParser parser_create(const View *view, const char *text, bool dry, Error *error) {
    CParser parser = {evaluator_create(view, error), skip_blanks(text), 0};
    parser.evaluator.dry = dry;
    return parser;
}

bool expression_evaluate(const View *view, const char **text, Value *value, Error *error) {
    CParser parser = parser_create(view, *text, false, error);
    if (!c_parse_expression(&parser, value)) return false;
    finish_value(&parser.evaluator, value);
    *text = parser.next;
    return true;
}

bool expression_check(const View *view, const char *text, Error *error) {
    CParser parser = parser_create(view, text, true, error);
    Value value;
    return c_parse_expression(&parser, &value) && expect_end(parser.next, error);
}

bool expression_describe_type(const View *view, const char *text, bool expand, Buffer *description,
                              Error *error) {
    CParser parser = parser_create(view, text, true, error);
    Value value = {0};
    bool is_type = c_sees_type(&parser);
    if (!(is_type ? c_parse_type_name(&parser, &value.type) : c_parse_expression(&parser, &value)) ||
        !expect_end(parser.next, error))
        return false;
    if (!value.type.base) give_type(&value);
    if (is_type && type_own_kind(value.type) == KIND_TYPEDEF) value.type = type_own_target(value.type);
    type_append_name(description, value.type, expand);
    return true;
}

bool value_truth(const View *view, Value value, bool *truth, Error *error) {
    Evaluator evaluator = evaluator_create(view, error);
    return find_truth(&evaluator, value, truth);
}

bool value_reload(const View *view, Value *value, Error *error) {
    Evaluator evaluator = evaluator_create(view, error);
    evaluator.uses = value->uses;
    Home home = value->home;
    if (home == HOME_VARIABLE || home == HOME_MEMORY) {
        *value = (Value){.number = value->where};
        if (!load_word(&evaluator, value, home)) return false;
    }
    if (home == HOME_REGISTER && view->thread)
        value->number = (int64_t)register_read(view->thread, value->where);
    finish_value(&evaluator, value);
    return true;
}
