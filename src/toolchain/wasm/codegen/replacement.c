// Assembly in place of a function of the library: runtime/*/__nop_NAME.s stands in for __nop_NAME. The C
// function is still analysed, so it must do with pointers what the assembly does.
//
// The file begins with "; stack: WORDS", the most that it has on the stack with its arguments. Programs that
// are translated for size keep the C function, unless ", always" follows.
#include <ctype.h>
#include <stdlib.h>

#include "toolchain/wasm/program.h"

static const char HEAD[] = "; stack: ", REFERENCE[] = "@__nop_";

static size_t name_length(const char *text) {
    size_t length = 0;
    while (isalnum((uint8_t)text[length]) || text[length] == '_') length++;
    return length;
}

// The function whose name follows this '@'.
static Compiled *referenced(Program *program, const Compiled *caller, const char *reference) {
    const char *name =
        context_printf(program->context, "%.*s", (int)name_length(reference + 1), reference + 1);
    const WasmModule *modules[] = {caller->module, program->soft};
    for (size_t i = 0; i < COUNT_OF(modules); i++)
        EACH(function, modules[i]->functions)
            if (function->name && !strcmp(function->name, name)) return program_compiled(program, function);
    context_fail(program->context, "%s.s calls %s, which is not linked", caller->replacement->name, name);
}

void find_replacement(Program *program, Compiled *compiled) {
    const char *name = compiled->source->name;
    const RoutineFile *file = name ? runtime_replacement(program->input->runtime, name) : NULL;
    if (!file) return;
    char *text = file->text.data, *rest = text;
    if (!strncmp(text, HEAD, strlen(HEAD)))
        compiled->depth = (uint32_t)strtoul(text + strlen(HEAD), &rest, 10);
    if (!compiled->depth) context_fail(program->context, "%s.s does not begin with '%sWORDS'", name, HEAD);
    if (program_is_compact(program) && strncmp(rest, ", always", 8) != 0) return;
    compiled->replacement = file;
    for (const char *found = text; (found = strstr(found, REFERENCE)); found++)
        referenced(program, compiled, found)->has_unknown_callers = true;
}

void emit_replacement(Program *program, Compiled *compiled) {
    enum { CHARACTERS_PER_OPCODE = 5 };
    const char *source = compiled->replacement->text.data, *rest = source, *text = "";
    for (const char *found; (found = strstr(rest, REFERENCE)); rest = found + 1 + name_length(found + 1)) {
        Compiled *callee = program_include(program, referenced(program, compiled, found)->source);
        LIST_ADD(program->context, compiled->calls, {callee, compiled->depth});
        text = context_printf(program->context, "%s%.*s@%s", text, (int)(found - rest), rest, callee->label);
    }
    text = context_printf(program->context, "%s%s", text, rest);
    LIST_ADD(program->context, compiled->code.tokens,
             {.kind = TOKEN_TEXT, .value = (Word)strlen(text) / CHARACTERS_PER_OPCODE, .text = text});
    compiled->parameter_words = compiled->function->parameter_count;
    compiled->writes_high = strstr(source, "$HIGH ST");
    program->uses_routine[ROUTINE_READ_TABLE] |= strstr(source, "$READ_") != NULL;
    for (Routine routine = 0; routine < ROUTINE_COUNT; routine++)
        program->uses_routine[routine] |= routine_is_called_by(routine, source);
}
