// Lifts calls.
#include "toolchain/wasm/ir/lift.h"

// `last` follows the arguments, unless it is NULL.
static void perform_call(Lifter *lifter, Node model, const Signature *signature, const Node *last) {
    uint32_t count = (uint32_t)strlen(signature->parameters);
    const Node **words = NEW(lifter->builder->context, const Node *, 2 * count + 1);
    lifter->stack.count -= count;
    for (uint32_t i = 0; i < count; i++) {
        Value argument = lifter->stack.at[lifter->stack.count + i];
        words[model.count++] = argument.low;
        if (argument.high) words[model.count++] = argument.high;
    }
    if (last) words[model.count++] = last;
    lifter_push(lifter, lifter_perform(lifter, model, words, signature->result));
}

// A sanitizer's handler that only fails stands in place of its call, so that the fault has the caller's line.
static bool lift_handler(Lifter *lifter, const WasmFunction *callee) {
    if (!callee->name ||
        (strncmp(callee->name, "__ubsan_handle_", 15) != 0 && strcmp(callee->name, "__stack_chk_fail") != 0))
        return false;
    if (!strcmp(callee->name, "__ubsan_handle_divrem_overflow_minimal_abort")) { // see division.c
        lifter_leave(lifter, (Node){.kind = NODE_HALT, .value = CAUSE_DIVISION_BY_ZERO}, NULL);
        return true;
    }
    Reader code = callee->code;
    Instruction message = wasm_read_instruction(&code);
    if (message.info->operation != W_CONST) return false;
    Instruction call = wasm_read_instruction(&code);
    const WasmFunction *fail =
        call.info->operation == W_CALL ? &lifter->function->module->functions.at[call.index] : NULL;
    if (!fail || !fail->import_name || strcmp(fail->import_name, "fail") != 0) return false;
    lifter_push(lifter, (Value){node_constant(lifter->builder, (Word)message.value), NULL});
    lift_import(lifter, fail);
    return true;
}

static const char *type_in_c(char type) {
    return type == TYPE_I32   ? "int"
           : type == TYPE_I64 ? "long long"
           : type == TYPE_F32 ? "float"
           : type             ? "double"
                              : "void";
}

static const char *prototype(Context *context, const Signature *signature, const char *name) {
    const char *text = context_printf(context, "%s %.80s(%s", type_in_c(signature->result), name,
                                      type_in_c(*signature->parameters));
    for (size_t i = 1; i < strlen(signature->parameters); i++)
        text = context_printf(context, "%s, %s", text, type_in_c(signature->parameters[i]));
    return context_printf(context, "%s)", text);
}

static _Noreturn void refuse_call(const Lifter *lifter, const WasmFunction *callee, const Signature *as) {
    Context *context = lifter->builder->context;
    const Function *caller = lifter->function;
    const LineRow *row = wasm_line_at(caller->module, lifter->builder->offset);
    const char *name = function_name(caller->module, callee);
    context_fail(context,
                 "%s%s calls %s, but that is defined as %s, where int also stands for pointers; is a header "
                 "missing, or a declaration wrong?",
                 row ? context_printf(context, "%s:%u: ", row->file, row->line) : "",
                 function_name(caller->module, caller->source), prototype(context, as, name),
                 prototype(context, callee->signature, name));
}

// An undeclared function is taken to give an int.
void lifter_call_as(Lifter *lifter, const WasmFunction *callee, const Signature *as) {
    const Signature *own = callee->signature;
    size_t count = strlen(own->parameters);
    bool is_result_usable = !as->result || as->result == own->result ||
                            (as->result == TYPE_I32 && (!own->result || own->result == TYPE_I64));
    if (callee->import_name || strncmp(as->parameters, own->parameters, count) != 0 || !is_result_usable)
        refuse_call(lifter, callee, as);
    lifter->stack.count -= (uint32_t)(strlen(as->parameters) - count);
    perform_call(lifter, (Node){.kind = NODE_CALL, .effects = WRITES, .callee = callee}, own, NULL);
    Value result = own->result ? lifter_pop(lifter) : lifter_constant(lifter, TYPE_I32, 0);
    if (as->result) lifter_push(lifter, (Value){result.low, type_is_wide(as->result) ? result.high : NULL});
}

// The linker leads calls of the wrong type to a stub. nopcc has it export the function itself if that can
// serve.
static const WasmFunction *function_behind(const WasmModule *module, const WasmFunction *stub) {
    static const char prefix[] = "signature_mismatch:";
    if (!stub->name || strncmp(stub->name, prefix, strlen(prefix)) != 0) return NULL;
    const WasmExport *found = wasm_find_export(module, stub->name + strlen(prefix), EXTERNAL_FUNCTION);
    return found ? &module->functions.at[found->index] : NULL;
}

static bool has_same_words(const char *first, const char *second) {
    while (*first && type_words(*first) == type_words(*second)) first++, second++;
    return !*first && !*second;
}

// Gives false if runtime/soft has no such function.
static bool call_soft(Lifter *lifter, const char *name, const Signature *as) {
    const WasmModule *soft = lifter->function->program->soft;
    const WasmExport *found = wasm_find_export(soft, name, EXTERNAL_FUNCTION);
    const WasmFunction *callee = found ? &soft->functions.at[found->index] : NULL;
    if (!callee || !has_same_words(callee->signature->parameters, as->parameters) ||
        type_words(callee->signature->result) != type_words(as->result))
        return false;
    perform_call(lifter, (Node){.kind = NODE_CALL, .effects = WRITES_HIGH | READS_MEMORY, .callee = callee},
                 callee->signature, NULL);
    return true;
}

void lifter_call_soft(Lifter *lifter, const InstructionInfo *info) {
    Context *context = lifter->builder->context;
    const char *name = context_printf(context, "__nop_%.3s_%s", info->name, info->name + 4);
    if (!call_soft(lifter, name, &(Signature){info->operands, info->result}))
        context_fail(context, "%s: it lacks %s, which does %s", lifter->function->program->soft->path, name,
                     info->name);
}

// The library has a copy of runtime/soft to link with, but one in the image is enough.
static bool call_soft_instead(Lifter *lifter, const WasmFunction *callee) {
    return callee->name && !strncmp(callee->name, "__nop_", 6) &&
           call_soft(lifter, callee->name, callee->signature);
}

void lifter_call(Lifter *lifter, const WasmFunction *callee) {
    const WasmFunction *meant = function_behind(lifter->function->module, callee);
    if (callee->import_name)
        lift_import(lifter, callee);
    else if (meant)
        lifter_call_as(lifter, meant, callee->signature);
    else if (!lift_handler(lifter, callee) && !call_soft_instead(lifter, callee))
        perform_call(lifter, (Node){.kind = NODE_CALL, .effects = WRITES, .callee = callee},
                     callee->signature, NULL);
}

void lifter_call_indirect(Lifter *lifter, uint32_t type) {
    const Signature *signature = lifter->function->module->signatures.at[type];
    perform_call(lifter, (Node){.kind = NODE_CALL_INDIRECT, .effects = WRITES, .signature = signature},
                 signature, lifter_pop(lifter).low);
}
