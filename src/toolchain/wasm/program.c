// Which functions a program has, and what they are called.
#include "toolchain/wasm/program.h"

#include <ctype.h>

static bool is_label_taken(const Program *program, const char *label) {
    EACH(function, program->functions)
        if (!strcmp((*function)->label, label)) return true;
    return false;
}

const char *function_name(const WasmModule *module, const WasmFunction *source) {
    const char *name = source->name && *source->name ? source->name : "function";
    bool is_main =
        !strcmp(name, "__original_main") || !strcmp(name, "__main_argc_argv") ||
        (!strcmp(name, "__main_void") && !wasm_find_export(module, "__nop_main", EXTERNAL_FUNCTION));
    return is_main ? "main" : name;
}

// The function's name as the assembler accepts it, and unlike any other.
static const char *choose_label(const Program *program, const WasmFunction *source) {
    const char *name = function_name(program->module, source);
    char *label = context_printf(program->context, "%s%.200s", isdigit((uint8_t)*name) ? "_" : "", name);
    for (char *letter = label; *letter; letter++)
        if (!isalnum((uint8_t)*letter)) *letter = '_';
    return is_label_taken(program, label)
               ? context_printf(program->context, "%s$%u", label, program->functions.count)
               : label;
}

Compiled *program_compiled(Program *program, const WasmFunction *source) {
    const WasmModule *module = source->code.path == program->soft->path ? program->soft : program->module;
    if (source->import_name)
        context_fail(program->context, "%s: import nop.%s can only be called directly", module->path,
                     source->import_name);
    Compiled **compiled =
        &(module == program->soft ? program->from_soft : program->from_module)[source - module->functions.at];
    if (*compiled) return *compiled;
    *compiled = NEW(program->context, Compiled, 1);
    **compiled = (Compiled){.module = module, .source = source};
    LIST_ADD(program->context, program->lifted, *compiled);
    return *compiled;
}

Compiled *program_include(Program *program, const WasmFunction *source) {
    Compiled *compiled = program_compiled(program, source);
    if (compiled->label) return compiled;
    compiled->label = choose_label(program, source);
    LIST_ADD(program->context, program->functions, compiled);
    return compiled;
}
