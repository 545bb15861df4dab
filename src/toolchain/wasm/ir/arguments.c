// What all the calls of a function have in common. The linker shows the whole program, which clang never saw:
// a parameter that always gets the same number or address becomes that constant, and others get known bits.
#include "toolchain/wasm/program.h"

struct Arguments {
    const Node **constants; // of each parameter, or NULL if it varies
    Word *bits;
};

static void note_call(const Node *call, void *closure) {
    Program *program = closure;
    if (call->kind != NODE_CALL) return;
    Compiled *callee = program_compiled(program, call->callee);
    bool is_first = !callee->arguments;
    if (is_first) {
        callee->arguments = NEW(program->context, Arguments, 1);
        *callee->arguments = (Arguments){NEW(program->context, const Node *, call->count),
                                         NEW(program->context, Word, call->count)};
    }
    for (unsigned i = 0; i < call->count; i++) {
        const Node *argument = call->operand[i], **constant = &callee->arguments->constants[i];
        bool is_constant = argument->kind == NODE_CONSTANT || argument->kind == NODE_ADDRESS;
        *constant =
            is_constant && (is_first || (*constant && node_equal(*constant, argument))) ? argument : NULL;
        callee->arguments->bits[i] |= argument->bits;
    }
}

// Gives whether there was anything to learn.
static bool specialise(Function *function, const Arguments *arguments) {
    Statements first = {0};
    bool learns = false;
    count_variables(function);
    function->builder.offset = function->source->code.offset;
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        if (!function->variables.at[i].uses) continue;
        if (arguments->constants[i]) function_add_statement(function, &first, i, arguments->constants[i]);
        learns |= arguments->constants[i] ||
                  arguments->bits[i] != (function->parameter_bits ? function->parameter_bits[i] : ~(Word)0);
    }
    if (!learns) return false;
    function->parameter_bits = arguments->bits;
    function_prepend(function, first);
    optimise(function);
    return true;
}

static void mark_indirect_callees(Program *program) {
    const WasmModule *module = program->module;
    for (uint32_t i = 0; i < module->table_size; i++) {
        Compiled *callee =
            module->table[i] ? program->from_module[module->table[i] - module->functions.at] : NULL;
        if (callee) callee->is_called_indirectly = true;
    }
}

void propagate_arguments(Program *program) {
    enum { MAX_ROUNDS = 3 }; // each reaches one call further
    mark_indirect_callees(program);
    bool changed = true;
    for (int round = 0; changed && round < MAX_ROUNDS; round++) {
        changed = false;
        EACH(compiled, program->lifted) (*compiled)->arguments = NULL;
        EACH(compiled, program->lifted) visit_function((*compiled)->function, note_call, program);
        EACH(lifted, program->lifted) {
            Compiled *compiled = *lifted;
            bool is_entry = compiled->label; // nothing else is in the image yet
            if (is_entry || compiled->is_called_indirectly || compiled->has_unknown_callers) continue;
            if (compiled->arguments && !compiled->function->is_unoptimised)
                changed |= specialise(compiled->function, compiled->arguments);
        }
    }
}
