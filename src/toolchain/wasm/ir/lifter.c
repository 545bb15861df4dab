// The lifter's operand stack, and the instructions that move values: variables and memory.
#include "toolchain/wasm/ir/lift.h"

static const Node *new_variable(Lifter *lifter) {
    return node_leaf(lifter->builder, NODE_VARIABLE, function_add_variable(lifter->function));
}

Value lifter_new_value(Lifter *lifter, char type) {
    const Node *low = type ? new_variable(lifter) : NULL;
    return (Value){low, type_is_wide(type) ? new_variable(lifter) : NULL};
}

static void add_statement(Lifter *lifter, const Node *target, const Node *tree) {
    function_add_statement(lifter->function, &lifter->block->statements, target ? target->value : NO_VARIABLE,
                           tree);
}

static const Node *copy(Lifter *lifter, const Node *tree) {
    const Node *variable = new_variable(lifter);
    add_statement(lifter, variable, tree);
    return variable;
}

const Node *lifter_leaf(Lifter *lifter, const Node *tree) {
    return !tree || (!tree->count && !tree->effects) ? tree : copy(lifter, tree);
}

Value lifter_leaves(Lifter *lifter, Value value) {
    const Node *low = lifter_leaf(lifter, value.low);
    return (Value){low, lifter_leaf(lifter, value.high)};
}

void lifter_push(Lifter *lifter, Value value) {
    if (!value.low) return;
    if (value.low->size + (value.high ? value.high->size : 0) > MAX_TREE_SIZE / 2)
        value = lifter_leaves(lifter, value);
    LIST_ADD(lifter->builder->context, lifter->stack, value);
}

Value lifter_pop(Lifter *lifter) {
    return lifter->stack.at[--lifter->stack.count];
}

// Evaluates now the waiting trees that these effects, or a change to this variable, would alter.
static void evaluate_before(Lifter *lifter, unsigned effects, uint32_t variable) {
    EACH(value, lifter->stack) {
        const Node **words[] = {&value->low, &value->high};
        for (size_t i = 0; i < COUNT_OF(words) && *words[i]; i++)
            if (effects_conflict(effects, (*words[i])->effects) || node_mentions(*words[i], variable))
                *words[i] = copy(lifter, *words[i]);
    }
}

void lifter_evaluate_all(Lifter *lifter) {
    for (uint32_t i = LIST_LAST(lifter->scopes).height; i < lifter->stack.count; i++) {
        Value *value = &lifter->stack.at[i];
        value->low = copy(lifter, value->low);
        if (value->high) value->high = copy(lifter, value->high);
    }
}

void lifter_assign(Lifter *lifter, Value variables, Value value) {
    if (!variables.low) return;
    evaluate_before(lifter, 0, variables.low->value);
    if (variables.high) {
        evaluate_before(lifter, 0, variables.high->value);
        if (node_mentions(value.high, variables.low->value)) value.high = copy(lifter, value.high);
    }
    add_statement(lifter, variables.low, value.low);
    if (variables.high) add_statement(lifter, variables.high, value.high);
}

const Node *lifter_variable_index(Lifter *lifter, int variable) {
    return node_constant(lifter->builder, (Word)(variable - POOL_OFFSET));
}

const Node *lifter_load_word(Lifter *lifter, const Node *index) {
    return node_new(lifter->builder, (Node){.kind = OP_LD, .count = 1, .effects = READS_MEMORY}, &index);
}

Value lifter_perform(Lifter *lifter, Node model, const Node *const *operands, char result) {
    evaluate_before(lifter, model.effects, NO_VARIABLE);
    Value value = lifter_new_value(lifter, result);
    add_statement(lifter, value.low, node_new(lifter->builder, model, operands));
    if (!value.high) return value;
    const Node *index = lifter_variable_index(lifter, VARIABLE_HIGH);
    add_statement(
        lifter, value.high,
        node_new(lifter->builder, (Node){.kind = OP_LD, .count = 1, .effects = READS_HIGH}, &index));
    return value;
}

static void store_word(Lifter *lifter, const Node *word, const Node *index, Effects effects) {
    lifter_perform(lifter, (Node){.kind = OP_ST, .count = 2, .effects = (uint8_t)effects},
                   (const Node *[]){word, index}, TYPE_NONE);
}

void lifter_leave(Lifter *lifter, Node model, const Node *operand) {
    model.count = operand != NULL;
    add_statement(lifter, NULL, node_simplified(lifter->builder, model, &operand));
    lifter->block = NULL;
}

void lifter_return(Lifter *lifter, Value value) {
    if (value.high) store_word(lifter, value.high, lifter_variable_index(lifter, VARIABLE_HIGH), WRITES_HIGH);
    lifter_leave(lifter, (Node){.kind = NODE_RETURN}, value.low);
}

Value lifter_constant(Lifter *lifter, char type, uint64_t bits) {
    return (Value){node_constant(lifter->builder, (Word)bits),
                   type_is_wide(type) ? node_constant(lifter->builder, (Word)(bits >> 32)) : NULL};
}

// The instruction's number, which begins so many bytes into it, and may be an address.
static const Node *immediate(Lifter *lifter, const Instruction *instruction, uint32_t position) {
    const DataObject *object =
        wasm_object_referenced_at(lifter->function->module, instruction->offset + position);
    if (!object) return node_constant(lifter->builder, (Word)instruction->value);
    return node_new(lifter->builder,
                    (Node){.kind = NODE_ADDRESS, .value = (Word)instruction->value, .object = object}, NULL);
}

static bool is_fixed(const Node *word) {
    return !word || word->kind == NODE_CONSTANT || word->kind == NODE_ADDRESS || word->kind == NODE_FRAME;
}

// Notes the assignment in the statements that have just made it, and in a call whose result they copy: the
// optimiser will keep only one of the two.
static void note_assignment(Lifter *lifter, uint32_t local, Value value) {
    Statements *statements = &lifter->block->statements;
    const Node *sources[] = {value.low, value.high};
    uint32_t words = value.high ? 2 : 1;
    for (uint32_t word = 0; word < words; word++) {
        Statement *copy = &statements->at[statements->count - words + word];
        copy->assigns = (Assignment){lifter->builder->offset, local, word};
        Statement *origin = statements->count >= 2 * words ? copy - words : NULL;
        if (origin && !origin->assigns.offset && sources[word]->kind == NODE_VARIABLE &&
            origin->target == sources[word]->value)
            origin->assigns = copy->assigns;
    }
}

// Unoptimised code passes every operand through a local, the size of its frame too.
static void lift_local(Lifter *lifter, Operation operation, uint32_t index) {
    Known *known = &lifter->known[index];
    if (operation != W_LOCAL_GET) {
        Value value = lifter_pop(lifter);
        lifter_assign(lifter, lifter->locals[index], value);
        note_assignment(lifter, index, value);
        *known = (Known){value, is_fixed(value.low) && is_fixed(value.high) ? lifter->block : NULL};
    }
    if (operation != W_LOCAL_SET)
        lifter_push(lifter, known->block == lifter->block ? known->value : lifter->locals[index]);
}

static void lift_stack_pointer(Lifter *lifter, Operation operation) {
    bool is_kept = lifter->function->moves_stack;
    if (operation == W_GLOBAL_SET) {
        Node model = {.kind = NODE_SET_STACK, .count = 1, .effects = is_kept ? WRITES_MEMORY : 0};
        lifter_perform(lifter, model, (const Node *[]){lifter_pop(lifter).low}, TYPE_NONE);
    } else if (is_kept) {
        lifter_push(
            lifter,
            (Value){lifter_load_word(lifter, lifter_variable_index(lifter, VARIABLE_STACK_POINTER)), NULL});
    } else {
        lifter_push(lifter, (Value){node_leaf(lifter->builder, NODE_FRAME, 0), NULL});
    }
}

static void lift_global(Lifter *lifter, const Instruction *instruction) {
    const Program *program = lifter->function->program;
    const WasmGlobal *global = &lifter->function->module->globals.at[instruction->index];
    if (global_is_stack_pointer(global)) {
        lift_stack_pointer(lifter, instruction->info->operation);
        return;
    }
    if (!global->is_mutable) {
        lifter_push(lifter, lifter_constant(lifter, global->type, global->initial));
        return;
    }
    if (lifter->function->module != program->module)
        context_fail(program->context, "%s: it must not have state", program->soft->path);
    const Node *low = node_constant(lifter->builder, (Word)program->global_indices[instruction->index]);
    const Node *high = type_is_wide(global->type) ? node_with(lifter->builder, OP_ADD, low, 1) : NULL;
    if (instruction->info->operation == W_GLOBAL_GET) {
        lifter_push(lifter,
                    (Value){lifter_load_word(lifter, low), high ? lifter_load_word(lifter, high) : NULL});
        return;
    }
    Value value = lifter_leaves(lifter, lifter_pop(lifter));
    store_word(lifter, value.low, low, WRITES_MEMORY);
    if (high) store_word(lifter, value.high, high, WRITES_MEMORY);
}

static Node access_model(const Instruction *instruction) {
    bool stores = instruction->info->operation == W_STORE;
    Word bytes = instruction->info->bytes < 4 ? instruction->info->bytes : 4;
    return (Node){.kind = stores ? NODE_STORE : NODE_LOAD,
                  .count = stores ? 2 : 1,
                  .effects = stores ? WRITES_MEMORY : READS_MEMORY,
                  .value = bytes | (instruction->aligned ? 0 : ACCESS_UNALIGNED)};
}

// The addresses of the one or two words that are accessed.
static Value pop_addresses(Lifter *lifter, const Instruction *instruction) {
    const Node *base = lifter_pop(lifter).low;
    bool is_wide = instruction->info->bytes == 8;
    if (is_wide) base = lifter_leaf(lifter, base);
    const Node *low = node_binary(lifter->builder, OP_ADD, base, immediate(lifter, instruction, 2));
    return (Value){low, is_wide ? node_with(lifter->builder, OP_ADD, low, 4) : NULL};
}

static void lift_load(Lifter *lifter, const Instruction *instruction) {
    Builder *builder = lifter->builder;
    const InstructionInfo *info = instruction->info;
    Value address = pop_addresses(lifter, instruction);
    Value value = {node_new(builder, access_model(instruction), &address.low), NULL};
    if (address.high)
        value.high = node_new(builder, access_model(instruction), &address.high);
    else
        value = extend(lifter, value.low, info->bytes, info->operation == W_LOAD_SIGNED, info->result);
    lifter_push(lifter, value);
}

static void lift_store(Lifter *lifter, const Instruction *instruction) {
    Value value = lifter_pop(lifter), address = pop_addresses(lifter, instruction);
    if (address.high) value = lifter_leaves(lifter, value);
    lifter_perform(lifter, access_model(instruction), (const Node *[]){value.low, address.low}, TYPE_NONE);
    if (address.high)
        lifter_perform(lifter, access_model(instruction), (const Node *[]){value.high, address.high},
                       TYPE_NONE);
}

static void lift_select(Lifter *lifter) {
    const Node *condition = lifter_pop(lifter).low;
    Value if_false = lifter_pop(lifter), if_true = lifter_pop(lifter), chosen = {NULL, NULL};
    if (if_true.high) {
        const Node *mask =
            node_unary(lifter->builder, OP_ZERO, node_unary(lifter->builder, OP_ZERO, condition));
        const Node *count = lifter_leaf(lifter, node_with(lifter->builder, OP_AND, mask, 32));
        chosen.low = node_ternary(lifter->builder, OP_LEFT, if_false.low, if_true.low, count);
        chosen.high = node_ternary(lifter->builder, OP_LEFT, if_false.high, if_true.high, count);
    } else {
        chosen.low = node_select(lifter->builder, condition, if_true.low, if_false.low);
    }
    lifter_push(lifter, chosen);
}

void lift_operation(Lifter *lifter, const Instruction *instruction) {
    Operation operation = instruction->info->operation;
    uint32_t index = instruction->index;
    switch (operation) {
    case W_CALL: lifter_call(lifter, &lifter->function->module->functions.at[index]); break;
    case W_CALL_INDIRECT: lifter_call_indirect(lifter, index); break;
    case W_DROP: lifter_pop(lifter); break;
    case W_SELECT: lift_select(lifter); break;
    case W_LOCAL_GET ... W_LOCAL_TEE: lift_local(lifter, operation, index); break;
    case W_GLOBAL_GET:
    case W_GLOBAL_SET: lift_global(lifter, instruction); break;
    case W_LOAD:
    case W_LOAD_SIGNED: lift_load(lifter, instruction); break;
    case W_STORE: lift_store(lifter, instruction); break;
    case W_CONST:
        lifter_push(lifter, instruction->info->result == TYPE_I32
                                ? (Value){immediate(lifter, instruction, 1), NULL}
                                : lifter_constant(lifter, instruction->info->result, instruction->value));
        break;
    default: lift_numeric(lifter, instruction->info);
    }
}
