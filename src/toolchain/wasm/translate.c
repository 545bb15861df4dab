// The stages of a translation, in order.
#include "toolchain/wasm/translate.h"

#include <stdio.h>

#include "isa/symbols.h"
#include "support/assert.h"
#include "toolchain/wasm/debug/describe.h"
#include "toolchain/wasm/program.h"
#include "toolchain/wasm/read/object.h"

static bool is_listed_as_unoptimised(const Compiled *compiled) {
    Reader names = wasm_custom_section(compiled->module, UNOPTIMISED_SECTION);
    for (const char *name = compiled->source->name; name && reader_left(&names);) {
        Reader listed = reader_take(&names, reader_unsigned(&names));
        if (reader_left(&listed) == strlen(name) && !memcmp(listed.file + listed.offset, name, strlen(name)))
            return true;
    }
    return false;
}

static Function *optimised(Program *program, const Compiled *compiled, bool moves_stack) {
    Function *function = NEW(program->context, Function, 1);
    *function =
        (Function){.program = program,
                   .builder = {program->context, 0},
                   .module = compiled->module,
                   .source = compiled->source,
                   .moves_stack = moves_stack,
                   .is_unoptimised = !program_is_compact(program) && is_listed_as_unoptimised(compiled)};
    lift(function);
    optimise(function);
    return function;
}

static void note_callees(const Node *node, void *closure) {
    Program *program = closure;
    const WasmModule *module = program->module;
    if (node->kind == NODE_CALL) program_compiled(program, node->callee);
    for (uint32_t i = 0; node->kind == NODE_CALL_INDIRECT && i < module->table_size; i++)
        if (module->table[i] && module->table[i]->signature == node->signature)
            program_compiled(program, module->table[i]);
}

// The stages before the whole program is analysed.
static void prepare(Program *program, Compiled *compiled) {
    Function *function = optimised(program, compiled, false);
    if (!frame_is_fixed(function)) function = optimised(program, compiled, true);
    if (function->frame_bytes > MEMORY_BYTES)
        context_fail(
            program->context,
            "%s: the program does not fit: the local variables of %s take %u bytes, %u more than a unit has",
            program->module->path, program_include(program, compiled->source)->label, function->frame_bytes,
            function->frame_bytes - MEMORY_BYTES);
    settle_frame(function);
    compiled->function = function;
    visit_function(function, note_callees, program);
    find_replacement(program, compiled);
}

static void compile(Program *program, Compiled *compiled) {
    Function *function = compiled->function;
    ASSERT(function); // the later stages only ever drop calls
    if (compiled->replacement) {
        emit_replacement(program, compiled);
        return;
    }
    program->uses_second_stack |= function->moves_stack;
    lower_addresses(function);
    optimise(function);
    merge_calls(function);
    emit_function(function, compiled);
    if (!function->is_unoptimised && program->input->preference != FOR_SPEED)
        code_share_endings(program->context, &compiled->code, program_is_compact(program) ? 1 : 4);
}

// The entry of the second thread is compiled only if something asks for its address.
static void compile_all(Program *program) {
    for (uint32_t i = 0; i < program->functions.count; i++) { // it grows
        compile(program, program->functions.at[i]);
        if (program->uses_thread_entry) program_include(program, program->thread->source);
    }
}

// NULL if there is no such export. `types` lists the parameters that it may have, separated by spaces.
static const Compiled *find_export(Program *program, const char *name, const char *types, bool may_return) {
    const WasmExport *found = wasm_find_export(program->module, name, EXTERNAL_FUNCTION);
    if (!found) return NULL;
    const WasmFunction *source = &program->module->functions.at[found->index];
    const Signature *signature = source->signature;
    if (!strstr(types, context_printf(program->context, "(%s)", signature->parameters)) ||
        (signature->result && !(may_return && signature->result == TYPE_I32)))
        context_fail(program->context, "%s: %s has the wrong type", program->module->path, name);
    return program_compiled(program, source);
}

static void find_entries(Program *program) {
    static const char *const names[] = {"__nop_main", "_start", "main", "__main_argc_argv", "__main_void"};
    for (size_t i = 0; !program->main && i < COUNT_OF(names); i++)
        program->main = find_export(program, names[i], "() (ii)", true);
    if (!program->main)
        context_fail(program->context, "%s: there is nothing to run: it exports neither main nor _start",
                     program->module->path);
    program->child = find_export(program, "__nop_child", "(i)", false);
    program->initialiser = program->module->start ? program_compiled(program, program->module->start)
                                                  : find_export(program, "__wasm_call_ctors", "()", false);
    EACH(entry, program->lifted) program_include(program, (*entry)->source);
}

static void describe_functions(const Program *program, Buffer *list) {
    EACH(function, program->functions) {
        FunctionFacts facts = {.stack_bytes = 4 * (*function)->depth};
        snprintf(facts.label, sizeof facts.label, "%s", (*function)->label);
        buffer_append(list, &facts, sizeof facts);
    }
}

static void describe_objects(const Program *program, Buffer *list) {
    EACH(object, program->module->objects) {
        DataFacts facts = {.bytes = (*object)->size};
        snprintf(facts.name, sizeof facts.name, "%s", (*object)->name);
        buffer_append(list, &facts, sizeof facts);
    }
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
    for (uint32_t i = 0; i < program.lifted.count; i++) prepare(&program, program.lifted.at[i]); // it grows
    propagate_arguments(&program);
    find_constant_loads(&program);
    compile_all(&program);
    translation->lacks_child = program.uses_child_entry && !program.child;

    size_stacks(&program);
    EACH(function, program.functions)
        if ((*function)->checks) emit_stack_check(&program, *function);
    fill_pool(&program);
    program.static_bytes = find_static_bytes(&program);
    write_program(&program, &translation->assembly);
    translation->symbols = describe_program(&program);
    describe_functions(&program, &translation->functions);
    describe_objects(&program, &translation->objects);
    translation->static_bytes = 4 * POOL_OFFSET + program.static_bytes - 4 * (uint64_t)program.index_bias;
    translation->stack_bytes =
        4 * (program.stack_words + program.second_stack_words + program.thread_words + SPARE_STACK_WORDS);
    if (translation->assembly.failed || translation->functions.failed || translation->objects.failed)
        context_fail(context, "out of memory");
}

bool wasm_translate(const TranslateInput *input, Translation *translation, Error *error) {
    *translation = (Translation){0};
    return context_run(translate, &(TranslateCall){input, translation}, error);
}

void translation_free(Translation *translation) {
    buffer_free(&translation->assembly);
    symbols_free(translation->symbols);
    buffer_free(&translation->functions);
    buffer_free(&translation->objects);
}
