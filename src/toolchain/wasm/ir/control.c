// WebAssembly's nested blocks and branches to a graph.
#include "toolchain/wasm/ir/lift.h"

static Block *new_block(Lifter *lifter) {
    return NEW(lifter->builder->context, Block, 1);
}

static void begin(Lifter *lifter, Block *block) {
    block->loop_depth = lifter->loop_depth;
    LIST_ADD(lifter->builder->context, lifter->function->blocks, block);
    lifter->block = block;
}

static void add_successor(Lifter *lifter, Block *target) {
    LIST_ADD(lifter->builder->context, lifter->block->successors, target);
    target->predecessors++;
}

static void jump(Lifter *lifter, Block *target) {
    add_successor(lifter, target);
    lifter_leave(lifter, (Node){.kind = NODE_JUMP}, NULL);
}

static void branch(Lifter *lifter, const Node *condition, Block *if_true, Block *if_false) {
    add_successor(lifter, if_true);
    add_successor(lifter, if_false);
    lifter_leave(lifter, (Node){.kind = NODE_BRANCH}, condition);
}

void lifter_begin_resumed_block(Lifter *lifter) {
    Block *block = new_block(lifter);
    block->is_resumed = lifter->function->calls_setjmp = true;
    lifter_evaluate_all(lifter);
    jump(lifter, block);
    begin(lifter, block);
}

// Hands the top operand to the scope's label, if that takes one.
static Block *prepare_branch(Lifter *lifter, uint32_t label) {
    const Scope *scope = &lifter->scopes.at[lifter->scopes.count - 1 - label];
    if (scope->result.low) lifter_assign(lifter, scope->result, LIST_LAST(lifter->stack));
    return scope->label;
}

static void open_scope(Lifter *lifter, Operation opener, char type) {
    const Node *condition = opener == W_IF ? lifter_pop(lifter).low : NULL;
    if (lifter->scopes.count) lifter_evaluate_all(lifter);
    Scope scope = {opener, new_block(lifter), NULL, {NULL, NULL}, lifter->stack.count};
    if (opener == W_LOOP) {
        jump(lifter, scope.label);
        lifter->loop_depth++;
        begin(lifter, scope.label);
    } else {
        scope.result = lifter_new_value(lifter, type);
    }
    if (condition) {
        Block *then = new_block(lifter);
        scope.otherwise = new_block(lifter);
        branch(lifter, condition, then, scope.otherwise);
        begin(lifter, then);
    }
    LIST_ADD(lifter->builder->context, lifter->scopes, scope);
}

static void end_arm(Lifter *lifter) {
    Scope *scope = &LIST_LAST(lifter->scopes);
    if (lifter->block) jump(lifter, prepare_branch(lifter, 0));
    lifter->stack.count = scope->height;
    if (scope->otherwise) begin(lifter, scope->otherwise);
    scope->otherwise = NULL;
}

static void close_scope(Lifter *lifter) {
    if (LIST_LAST(lifter->scopes).opener == W_LOOP) { // its result, if any, simply stays on the stack
        lifter->loop_depth--;
        lifter->scopes.count--;
        if (!lifter->block) return;
        Block *after = new_block(lifter);
        jump(lifter, after);
        begin(lifter, after);
        return;
    }
    if (LIST_LAST(lifter->scopes).otherwise) end_arm(lifter);
    end_arm(lifter);
    Scope scope = lifter->scopes.at[--lifter->scopes.count];
    if (!scope.label->predecessors) return;
    begin(lifter, scope.label);
    lifter_push(lifter, scope.result);
}

static void lift_br_if(Lifter *lifter, uint32_t label) {
    const Node *condition = lifter_pop(lifter).low;
    Block *next = new_block(lifter);
    if (lifter->scopes.at[lifter->scopes.count - 1 - label].result.low)
        condition = lifter_leaf(lifter, condition);
    branch(lifter, condition, prepare_branch(lifter, label), next);
    begin(lifter, next);
}

// The indices from `first` to the next range's lead to one target.
typedef struct Range {
    Word first;
    Block *target;
} Range;

static void decide(Lifter *lifter, const Node *index, const Range *ranges, uint32_t count) {
    Builder *builder = lifter->builder;
    if (count == 1) {
        jump(lifter, ranges[0].target);
    } else if (count == 3 && ranges[0].target == ranges[2].target && ranges[1].first + 1 == ranges[2].first) {
        branch(lifter, node_with(builder, OP_SUB, index, ranges[1].first), ranges[0].target,
               ranges[1].target);
    } else {
        uint32_t half = count / 2;
        Block *lower = new_block(lifter), *upper = new_block(lifter);
        branch(lifter, node_with(builder, OP_ULESS, index, ranges[half].first), lower, upper);
        begin(lifter, lower);
        decide(lifter, index, ranges, half);
        begin(lifter, upper);
        decide(lifter, index, ranges + half, count - half);
    }
}

// Comparisons, or else a table with a word for each index, whichever is shorter.
static void lift_br_table(Lifter *lifter, Instruction *instruction) {
    enum { BYTES_PER_RANGE = 9, BYTES_PER_ENTRY = 4, BYTES_PER_TABLE = 24 };
    Builder *builder = lifter->builder;
    const Node *index = lifter_leaf(lifter, lifter_pop(lifter).low);
    Word last = instruction->index;
    Block **targets = NEW(builder->context, Block *, last + 1);
    LIST(Range) ranges = {0};
    for (Word i = 0; i <= last; i++) {
        targets[i] = prepare_branch(lifter, reader_unsigned(&instruction->labels));
        if (!i || targets[i] != targets[i - 1]) LIST_ADD(builder->context, ranges, {i, targets[i]});
    }
    if ((ranges.count - 1) * BYTES_PER_RANGE <= last * BYTES_PER_ENTRY + BYTES_PER_TABLE) {
        decide(lifter, index, ranges.at, ranges.count);
        return;
    }
    Block *listed = new_block(lifter);
    branch(lifter, node_with(builder, OP_ULESS, index, last), listed, targets[last]);
    begin(lifter, listed);
    for (Word i = 0; i < last; i++) add_successor(lifter, targets[i]);
    lifter_leave(lifter, (Node){.kind = NODE_SWITCH}, index);
}

static void lift_return(Lifter *lifter) {
    lifter_return(lifter,
                  lifter->function->source->signature->result ? lifter_pop(lifter) : (Value){NULL, NULL});
}

// A debugger can only stop at code. A `break` might leave none, and neither might the way into a first loop.
static void keep_line(Lifter *lifter, Operation operation) {
    bool is_first_loop = operation == W_LOOP && lifter->function->blocks.count == 1;
    if (lifter->function->is_unoptimised && (operation == W_BR || is_first_loop))
        lifter_perform(lifter, (Node){.kind = OP_NOP, .effects = WRITES_MEMORY}, NULL, TYPE_NONE);
}

static void lift_instruction(Lifter *lifter, Instruction *instruction) {
    Operation operation = instruction->info->operation;
    keep_line(lifter, operation);
    switch (operation) {
    case W_NOP: break;
    case W_UNREACHABLE:
        lifter_leave(lifter, (Node){.kind = NODE_HALT, .value = CAUSE_ILLEGAL_OPCODE}, NULL);
        break;
    case W_BLOCK ... W_IF: open_scope(lifter, operation, instruction->type); break;
    case W_ELSE: end_arm(lifter); break;
    case W_END: close_scope(lifter); break;
    case W_BR: jump(lifter, prepare_branch(lifter, instruction->index)); break;
    case W_BR_IF: lift_br_if(lifter, instruction->index); break;
    case W_BR_TABLE: lift_br_table(lifter, instruction); break;
    case W_RETURN: lift_return(lifter); break;
    default: lift_operation(lifter, instruction);
    }
}

static void declare_locals(Lifter *lifter) {
    Function *function = lifter->function;
    const char *types = function->source->locals;
    size_t count = strlen(types), parameters = strlen(function->source->signature->parameters);
    const Node *zero = node_constant(lifter->builder, 0);
    lifter->locals = NEW(lifter->builder->context, Value, count);
    lifter->known = NEW(lifter->builder->context, Known, count);
    for (size_t i = 0; i < count; i++) {
        lifter->locals[i] = lifter_new_value(lifter, types[i]);
        if (i < parameters)
            function->parameter_count = function->variables.count;
        else
            lifter_assign(lifter, lifter->locals[i], (Value){zero, zero});
    }
}

void lift(Function *function) {
    Lifter lifter = {.function = function, .builder = &function->builder};
    Reader code = function->source->code;
    function->builder.offset = code.offset;
    begin(&lifter, new_block(&lifter));
    declare_locals(&lifter);
    open_scope(&lifter, W_BLOCK, function->source->signature->result);
    for (uint32_t skipped_scopes = 0; lifter.scopes.count;) {
        Instruction instruction = wasm_read_instruction(&code);
        Operation operation = instruction.info->operation;
        function->builder.offset = instruction.offset;
        if (lifter.block || (!skipped_scopes && (operation == W_ELSE || operation == W_END)))
            lift_instruction(&lifter, &instruction);
        else if (operation >= W_BLOCK && operation <= W_IF)
            skipped_scopes++;
        else if (operation == W_END)
            skipped_scopes--;
    }
    if (lifter.block) lift_return(&lifter);
}
