// Type checking of a function's code. The translator relies on it, and checks nothing again.
#include "toolchain/wasm/read/module.h"

enum { TYPE_ANY = '?' }; // what unreachable code finds on the empty stack

typedef struct Scope {
    Operation opener;
    char result;
    uint32_t height;
    bool unreachable;
} Scope;

typedef struct Validator {
    const WasmModule *module;
    const char *locals;
    size_t local_count;
    Reader reader;
    const char *instruction_name;
    LIST(Scope) scopes;
    uint32_t height;
    char types[WASM_MAX_OPERANDS];
} Validator;

static _Noreturn void refuse(const Validator *validator, const char *reason) {
    reader_fail(&validator->reader, "invalid code: %s %s", validator->instruction_name, reason);
}

static void push(Validator *validator, char type) {
    if (!type) return;
    if (validator->height == WASM_MAX_OPERANDS)
        reader_fail(&validator->reader, "too many operands at once: the limit is %d", WASM_MAX_OPERANDS);
    validator->types[validator->height++] = type;
}

// Gives the more specific of the wanted type and the one found.
static char pop(Validator *validator, char wanted) {
    const Scope *scope = &LIST_LAST(validator->scopes);
    if (!wanted || (validator->height == scope->height && scope->unreachable)) return wanted;
    if (validator->height == scope->height) refuse(validator, "lacks an operand");
    char found = validator->types[--validator->height];
    if (found == TYPE_ANY) return wanted;
    if (wanted != TYPE_ANY && wanted != found) refuse(validator, "has an operand of the wrong type");
    return found;
}

static void apply(Validator *validator, const char *operands, char result) {
    for (size_t i = strlen(operands); i-- > 0;) pop(validator, operands[i]);
    push(validator, result);
}

static void check_index(const Validator *validator, uint32_t index, size_t count) {
    if (index >= count) refuse(validator, "refers to something that does not exist");
}

static char label_type(const Validator *validator, uint32_t label) {
    check_index(validator, label, validator->scopes.count);
    const Scope *scope = &validator->scopes.at[validator->scopes.count - 1 - label];
    return (char)(scope->opener == W_LOOP ? TYPE_NONE : scope->result);
}

static void leave(Validator *validator, char carried) {
    pop(validator, carried);
    validator->height = LIST_LAST(validator->scopes).height;
    LIST_LAST(validator->scopes).unreachable = true;
}

static void open_scope(Validator *validator, Operation opener, char result) {
    LIST_ADD(validator->reader.context, validator->scopes, {opener, result, validator->height, false});
}

static Scope close_scope(Validator *validator) {
    Scope scope = LIST_LAST(validator->scopes);
    pop(validator, scope.result);
    if (validator->height != scope.height) refuse(validator, "leaves operands behind");
    validator->scopes.count--;
    return scope;
}

static void check_table(Validator *validator, Instruction *table) {
    char type = label_type(validator, reader_unsigned(&table->labels));
    for (uint32_t i = 0; i < table->index; i++)
        if (label_type(validator, reader_unsigned(&table->labels)) != type)
            refuse(validator, "has labels of different types");
    pop(validator, TYPE_I32);
    leave(validator, type);
}

static void check_control(Validator *validator, Instruction *instruction) {
    Operation operation = instruction->info->operation;
    Scope scope;
    switch (operation) {
    case W_UNREACHABLE: leave(validator, TYPE_NONE); break;
    case W_BLOCK ... W_IF:
        if (operation == W_IF) pop(validator, TYPE_I32);
        open_scope(validator, operation, instruction->type);
        break;
    case W_ELSE:
        scope = close_scope(validator);
        if (scope.opener != W_IF) refuse(validator, "has no if");
        open_scope(validator, W_ELSE, scope.result);
        break;
    case W_END:
        scope = close_scope(validator);
        if (scope.opener == W_IF && scope.result) refuse(validator, "closes an if with a result but no else");
        push(validator, scope.result);
        break;
    case W_BR: leave(validator, label_type(validator, instruction->index)); break;
    case W_BR_IF:
        pop(validator, TYPE_I32);
        push(validator, pop(validator, label_type(validator, instruction->index)));
        break;
    case W_BR_TABLE: check_table(validator, instruction); break;
    case W_RETURN: leave(validator, validator->scopes.at[0].result); break;
    default: break;
    }
}

static void check_call(Validator *validator, const Instruction *call) {
    const WasmModule *module = validator->module;
    const Signature *signature;
    if (call->info->operation == W_CALL) {
        check_index(validator, call->index, module->functions.count);
        signature = module->functions.at[call->index].signature;
    } else {
        check_index(validator, call->index, module->has_table ? module->signatures.count : 0);
        signature = module->signatures.at[call->index];
        pop(validator, TYPE_I32);
    }
    apply(validator, signature->parameters, signature->result);
}

static void check_variable(Validator *validator, const Instruction *instruction) {
    Operation operation = instruction->info->operation;
    bool is_global = operation >= W_GLOBAL_GET;
    uint32_t index = instruction->index;
    check_index(validator, index, is_global ? validator->module->globals.count : validator->local_count);
    char type = *(is_global ? &validator->module->globals.at[index].type : &validator->locals[index]);
    if (operation == W_GLOBAL_SET && !validator->module->globals.at[index].is_mutable)
        refuse(validator, "changes a constant");
    if (operation != W_LOCAL_GET && operation != W_GLOBAL_GET) pop(validator, type);
    if (operation != W_LOCAL_SET && operation != W_GLOBAL_SET) push(validator, type);
}

static void check_instruction(Validator *validator, Instruction *instruction) {
    const InstructionInfo *info = instruction->info;
    validator->instruction_name = info->name;
    switch (info->operation) {
    case W_UNREACHABLE ... W_RETURN: check_control(validator, instruction); break;
    case W_CALL:
    case W_CALL_INDIRECT: check_call(validator, instruction); break;
    case W_DROP: pop(validator, TYPE_ANY); break;
    case W_SELECT:
        pop(validator, TYPE_I32);
        push(validator, pop(validator, pop(validator, TYPE_ANY)));
        break;
    case W_LOCAL_GET ... W_GLOBAL_SET: check_variable(validator, instruction); break;
    default:
        if (info->operation <= W_STORE && !validator->module->has_memory) refuse(validator, "has no memory");
        apply(validator, info->operands, info->result);
    }
}

void wasm_validate(const WasmModule *module, const WasmFunction *function) {
    Validator validator = {.module = module, .locals = function->locals, .reader = function->code};
    validator.local_count = strlen(function->locals);
    open_scope(&validator, W_BLOCK, function->signature->result);
    while (validator.scopes.count) {
        Instruction instruction = wasm_read_instruction(&validator.reader);
        check_instruction(&validator, &instruction);
    }
    if (reader_left(&validator.reader)) reader_fail(&validator.reader, "code follows the end of a function");
}
