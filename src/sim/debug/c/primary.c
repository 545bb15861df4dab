// Names in expressions. C's come first, then assembly's, then those of the registers.
#include <ctype.h>
#include <stdio.h>

#include "sim/debug/c/parser.h"

size_t name_length(const char *text) {
    return strspn(text, NAME_LETTERS ".");
}

void name_in_full(const char *text, size_t length, const Location *here, char full[MAX_NAME]) {
    const char *function = *text == '.' && here->place.function ? here->place.function : "";
    snprintf(full, MAX_NAME, "%s%.*s", function, (int)earlier(length, MAX_NAME), text);
}

bool c_take_identifier(CParser *parser, char name[MAX_NAME]) {
    size_t length = 0; // clang takes any letters in UTF-8
    for (const uint8_t *text = (const uint8_t *)parser->next;
         isalnum(text[length]) || text[length] == '_' || text[length] == '$' || text[length] > 127;)
        length++;
    if (!length || length >= MAX_NAME || isdigit((uint8_t)*parser->next)) return false;
    memcpy(name, parser->next, length);
    name[length] = '\0';
    parser->next = skip_blanks(parser->next + length);
    return true;
}

static bool read_register(Evaluator *evaluator, Register which, Value *value) {
    *value = (Value){.is_code = which == REGISTER_IP, .home = HOME_REGISTER, .where = which};
    evaluator->uses |= USES_MACHINE;
    if (evaluator->dry) return true;
    if (!need_thread(evaluator)) return false;
    value->number = (int64_t)register_read(evaluator->view->thread, which);
    return true;
}

// The thread's own program comes first, with the place that it was loaded at. A variable gives its address.
static bool find_assembly_name(const Evaluator *evaluator, const char *name, Value *value) {
    const View *view = evaluator->view;
    const Frame *frame = &evaluator->frame;
    for (size_t i = 0; i <= symbolizer_count(view->symbolizer); i++) {
        const Assembly *program = i ? symbolizer_program(view->symbolizer, i - 1) : frame->location.program;
        uint32_t found;
        if (program && symbols_find_variable(program->symbols, name, &found)) {
            *value = (Value){.number = (Word)(found + (view->thread ? view->thread->ld0 : 0) + POOL_OFFSET)};
            return true;
        }
        if (program && symbols_find_label(program->symbols, name, &found)) {
            *value = (Value){.number = found + (i ? 0 : frame->ip - frame->location.address),
                             .is_code = true,
                             .object.code_address = found};
            return true;
        }
    }
    return false;
}

static const DebugVariable no_variable = {.name = ""};

// A function is its label, and has its type besides. One that was inlined everywhere has only that.
static bool find_code_name(const Evaluator *evaluator, const char *name, Value *value) {
    const DebugScope *function = find_function(evaluator, name);
    if (function && function->body != NO_INDEX)
        name = symbols_place(evaluator->symbols, function->body).function;
    bool found = name && find_assembly_name(evaluator, name, value);
    if (function && !found) *value = (Value){.home = HOME_PIECES, .object.variable = &no_variable};
    if (function && (!found || value->is_code))
        value->type = type_of_index(evaluator->symbols, function->type);
    return found || function;
}

bool c_is_value_name(CParser *parser, const char *name) {
    Value value;
    return find_c_name(&parser->evaluator, NULL, name, &value) ||
           find_assembly_name(&parser->evaluator, name, &value);
}

static bool parse_machine_name(CParser *parser, Value *value) {
    Evaluator *evaluator = &parser->evaluator;
    size_t length = name_length(parser->next);
    if (!length) return c_expected(parser, "a value");
    char name[MAX_NAME];
    name_in_full(parser->next, length, &evaluator->frame.location, name);
    parser->next = skip_blanks(parser->next + length);
    if (strcasecmp(name, "$tick") == 0) {
        *value = (Value){.number = (int64_t)evaluator->view->tick};
        evaluator->uses |= USES_MACHINE;
        return true;
    }
    if (*name == '$' && register_named(name + 1) < REGISTERS)
        return read_register(evaluator, register_named(name + 1), value);
    if (find_code_name(evaluator, name, value))
        return value->is_code || value->type.base || load_word(evaluator, value, HOME_VARIABLE);
    if (register_named(name) < REGISTERS) return read_register(evaluator, register_named(name), value);
    if (*name == '$')
        return FAIL(evaluator->error, "there is no register %s; 'info registers' lists them", name);
    if (evaluator->symbols)
        return FAIL(evaluator->error, "there is no variable '%.*s' in the current scope",
                    (int)strcspn(name + 1, ".") + 1, name);
    return FAIL(evaluator->error, "there is no label or assembly variable '%s'", name);
}

// 'file.c'
static bool take_quoted_scope(CParser *parser, char scope[MAX_NAME]) {
    const char *end = *parser->next == '\'' ? strchr(parser->next + 1, '\'') : NULL;
    if (!end || end - parser->next > MAX_NAME) return false;
    snprintf(scope, MAX_NAME, "%.*s", (int)(end - parser->next - 1), parser->next + 1);
    parser->next = skip_blanks(end + 1);
    return true;
}

// name: [ (FUNCTION | 'FILE') :: ] IDENTIFIER | LABEL | REGISTER
bool c_parse_name(CParser *parser, Value *value) {
    const char *start = parser->next;
    char first[MAX_NAME], second[MAX_NAME];
    bool is_identifier = c_take_identifier(parser, first);
    if ((is_identifier || take_quoted_scope(parser, first)) && c_take(parser, "::")) {
        if (!c_take_identifier(parser, second)) return c_expected(parser, "a variable");
        return find_c_name(&parser->evaluator, first, second, value) ||
               FAIL(parser->evaluator.error, "there is no variable '%s' in '%s', or that is not running",
                    second, first);
    }
    if (is_identifier && find_c_name(&parser->evaluator, NULL, first, value)) return true;
    parser->next = start;
    return *start == '\'' ? c_parse_character(parser, value) : parse_machine_name(parser, value);
}
