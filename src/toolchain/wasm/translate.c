// The stages of a translation, in order.
#include "toolchain/wasm/translate.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "toolchain/wasm/program.h"

enum { MEMORY_BYTES = 4 * ROM_START };

static bool is_label_taken(const Program *program, const char *label) {
    EACH(function, program->functions)
        if (!strcmp((*function)->label, label)) return true;
    return false;
}

// The function's name as the assembler accepts it, and unlike any other.
static const char *choose_label(const Program *program, const WasmFunction *source) {
    const char *name = source->name && *source->name ? source->name : "function";
    if (!strcmp(name, "__original_main") || !strcmp(name, "__main_argc_argv")) name = "main";
    if (!strcmp(name, "__main_void") && !wasm_find_export(program->module, "__nop_main", EXTERNAL_FUNCTION))
        name = "main";
    char *label = context_printf(program->context, "%s%.200s", isdigit((uint8_t)*name) ? "_" : "", name);
    for (char *letter = label; *letter; letter++)
        if (!isalnum((uint8_t)*letter)) *letter = '_';
    return is_label_taken(program, label)
               ? context_printf(program->context, "%s$%u", label, program->functions.count)
               : label;
}

static const WasmModule *module_of(const Program *program, const WasmFunction *source) {
    EACH(function, program->soft->functions)
        if (function == source) return program->soft;
    return program->module;
}

Compiled *program_include(Program *program, const WasmFunction *source) {
    const WasmModule *module = module_of(program, source);
    Compiled **compiled =
        &(module == program->soft ? program->from_soft : program->from_module)[source - module->functions.at];
    if (*compiled) return *compiled;
    if (source->import_name)
        context_fail(program->context, "%s: import nop.%s can only be called directly", module->path,
                     source->import_name);
    *compiled = NEW(program->context, Compiled, 1);
    **compiled = (Compiled){.module = module, .source = source, .label = choose_label(program, source)};
    LIST_ADD(program->context, program->functions, *compiled);
    return *compiled;
}

static Function optimised(Program *program, const Compiled *compiled, bool moves_stack) {
    Function function = {.program = program,
                         .builder = {program->context, 0},
                         .module = compiled->module,
                         .source = compiled->source,
                         .moves_stack = moves_stack};
    lift(&function);
    optimise(&function);
    return function;
}

static void compile(Program *program, Compiled *compiled) {
    Function function = optimised(program, compiled, false);
    if (!frame_is_fixed(&function)) {
        function = optimised(program, compiled, true);
        program->uses_second_stack = true;
    }
    if (function.frame_bytes > MEMORY_BYTES)
        context_fail(
            program->context,
            "%s: the program does not fit: the local variables of %s take %u bytes, %u more than a unit has",
            program->module->path, compiled->label, function.frame_bytes,
            function.frame_bytes - MEMORY_BYTES);
    settle_frame(&function);
    lower_addresses(&function);
    optimise(&function);
    merge_calls(&function);
    emit_function(&function, compiled);
    code_share_endings(program->context, &compiled->code, program->input->compact ? 1 : 4);
}

// NULL if there is no such export. `types` lists the parameters that it may have, separated by spaces.
static const Compiled *include_export(Program *program, const char *name, const char *types,
                                      bool may_return) {
    const WasmExport *found = wasm_find_export(program->module, name, EXTERNAL_FUNCTION);
    if (!found) return NULL;
    const WasmFunction *source = &program->module->functions.at[found->index];
    const Signature *signature = source->signature;
    if (!strstr(types, context_printf(program->context, "(%s)", signature->parameters)) ||
        (signature->result && !(may_return && signature->result == TYPE_I32)))
        context_fail(program->context, "%s: %s has the wrong type", program->module->path, name);
    return program_include(program, source);
}

static void find_entries(Program *program) {
    static const char *const names[] = {"__nop_main", "_start", "main", "__main_argc_argv", "__main_void"};
    for (size_t i = 0; !program->main && i < COUNT_OF(names); i++)
        program->main = include_export(program, names[i], "() (ii)", true);
    if (!program->main)
        context_fail(program->context, "%s: there is nothing to run: it exports neither main nor _start",
                     program->module->path);
    program->child = include_export(program, "__nop_child", "(i)", false);
    program->initialiser = program->module->start ? program_include(program, program->module->start)
                                                  : include_export(program, "__wasm_call_ctors", "()", false);
}

static void place_globals(Program *program) {
    const WasmModule *module = program->module;
    int next = VARIABLE_COUNT - POOL_OFFSET;
    program->global_indices = NEW(program->context, int, module->globals.count);
    program->null_bytes = 0;
    for (uint32_t i = 0; i < module->globals.count; i++) {
        const WasmGlobal *global = &module->globals.at[i];
        if (global_is_stack_pointer(global)) program->null_bytes = NULL_BYTES; // so it comes from C
        if (!global->is_mutable || global_is_stack_pointer(global)) continue;
        program->global_indices[i] = next;
        next += (int)type_words(global->type);
        if (next > 0)
            context_fail(program->context, "%s: too many mutable globals: the limit is %d words",
                         module->path, POOL_OFFSET - VARIABLE_COUNT);
    }
    program->pool.first = next;
    EACH(segment, module->segments)
        if (segment->address < program->null_bytes) program->null_bytes = 0;
}

typedef struct Candidate {
    Word value;
    int gain;
} Candidate;

static int by_value(const void *first, const void *second) {
    const Candidate *a = first, *b = second;
    return a->value < b->value ? -1 : a->value > b->value;
}

static int by_gain(const void *first, const void *second) {
    const Candidate *a = first, *b = second;
    return a->gain != b->gain ? (a->gain < b->gain) - (a->gain > b->gain) : by_value(a, b);
}

// A constant in the pool costs four bytes once, and then two opcodes.
static void fill_pool(Program *program) {
    enum { ENTRY_BYTES = 4, LOAD_BYTES = 2, LOOP_FACTOR = 3 };
    bool is_compact = program->input->compact;
    LIST(Candidate) uses = {0};
    EACH(function, program->functions)
        EACH(token, (*function)->code.tokens) {
            int gain = token->kind == TOKEN_NUMBER ? (int)number_size(token->value) - LOAD_BYTES : 0;
            if (gain > !is_compact)
                LIST_ADD(program->context, uses,
                         {token->value, token->in_loop && !is_compact ? LOOP_FACTOR * gain : gain});
        }
    if (!uses.count) return;
    qsort(uses.at, uses.count, sizeof(Candidate), by_value);
    uint32_t count = 0;
    EACH(use, uses) {
        if (count && uses.at[count - 1].value == use->value)
            uses.at[count - 1].gain += use->gain;
        else
            uses.at[count++] = *use;
    }
    qsort(uses.at, count, sizeof(Candidate), by_gain);
    for (int i = 0; i < (int)count && program->pool.first + i < 0 && uses.at[i].gain > ENTRY_BYTES; i++)
        LIST_ADD(program->context, program->pool.values, uses.at[i].value);
}

static void describe_functions(const Program *program, Buffer *list) {
    EACH(function, program->functions) {
        FunctionFacts facts = {.stack_bytes = 4 * (*function)->depth};
        snprintf(facts.label, sizeof facts.label, "%s", (*function)->label);
        buffer_append(list, &facts, sizeof facts);
    }
}

// The linker tells where the static data ends. A module that does not gets all the memory that is left.
static uint64_t find_static_bytes(const Program *program) {
    enum { MARGIN_BYTES = 4096 };
    const WasmModule *module = program->module;
    const WasmExport *end = wasm_find_export(module, "__heap_base", EXTERNAL_GLOBAL);
    if (!end || (module->globals.at[end->index].initial > MEMORY_BYTES &&
                 wasm_find_export(module, "__data_end", EXTERNAL_GLOBAL)))
        end = wasm_find_export(module, "__data_end", EXTERNAL_GLOBAL);
    uint64_t bytes = end ? (Word)module->globals.at[end->index].initial : 0;
    uint64_t taken =
        MARGIN_BYTES + 4 * (program->stack_words + program->second_stack_words + module->table_size);
    EACH(function, program->functions) taken += code_size(&(*function)->code) * 9 / 8;
    EACH(segment, module->segments) {
        uint64_t size = reader_left(&segment->bytes);
        if (segment->address + size > bytes) bytes = segment->address + size;
        taken += size + size / 2;
    }
    if (!end && module->has_memory && taken + bytes < MEMORY_BYTES) bytes = MEMORY_BYTES - taken;
    return (bytes + 15) / 16 * 16;
}

typedef struct TranslateCall {
    const TranslateInput *input;
    Translation *translation;
} TranslateCall;

static void translate(Context *context, void *closure) {
    const TranslateInput *input = ((TranslateCall *)closure)->input;
    Translation *translation = ((TranslateCall *)closure)->translation;
    Program program = {.context = context, .input = input};
    program.module = wasm_read(context, input->path, input->module->data, input->module->size);
    program.soft =
        wasm_read(context, "the runtime's soft.wasm", input->runtime->soft.data, input->runtime->soft.size);
    program.from_module = NEW(context, Compiled *, program.module->functions.count);
    program.from_soft = NEW(context, Compiled *, program.soft->functions.count);
    check_imports(context, program.module);
    place_globals(&program);
    find_entries(&program);
    for (uint32_t i = 0; i < program.functions.count; i++)
        compile(&program, program.functions.at[i]); // it grows
    translation->lacks_child = program.uses_child_entry && !program.child;

    size_stacks(&program);
    EACH(function, program.functions)
        if ((*function)->checks) emit_stack_check(&program, *function);
    fill_pool(&program);
    program.static_bytes = find_static_bytes(&program);
    write_program(&program, &translation->assembly);
    describe_functions(&program, &translation->functions);
    translation->static_bytes = 4 * POOL_OFFSET + program.static_bytes;
    translation->stack_bytes = 4 * (program.stack_words + program.second_stack_words + SPARE_STACK_WORDS);
    if (translation->assembly.failed || translation->functions.failed) context_fail(context, "out of memory");
}

bool wasm_translate(const TranslateInput *input, Translation *translation, Error *error) {
    *translation = (Translation){0};
    return context_run(translate, &(TranslateCall){input, translation}, error);
}

void translation_free(Translation *translation) {
    buffer_free(&translation->assembly);
    buffer_free(&translation->functions);
}
