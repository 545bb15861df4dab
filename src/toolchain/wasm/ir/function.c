#include "toolchain/wasm/ir/function.h"

uint32_t function_add_variable(Function *function) {
    LIST_ADD(function->builder.context, function->variables, {0});
    return function->variables.count - 1;
}

void function_add_statement(Function *function, Statements *statements, uint32_t target, const Node *tree) {
    LIST_ADD(function->builder.context, *statements, {target, tree, .offset = function->builder.offset});
}

void function_prepend(Function *function, Statements first) {
    Block *entry = function->blocks.at[0];
    EACH(statement, entry->statements) LIST_ADD(function->builder.context, first, *statement);
    entry->statements = first;
}

const Node *rewrite_tree(Function *function, const Node *tree, Rewriter *change, void *closure) {
    const Node *few[4], **operands = tree->count > COUNT_OF(few)
                                         ? NEW(function->builder.context, const Node *, tree->count)
                                         : few;
    bool changed = false;
    for (unsigned i = 0; i < tree->count; i++) {
        operands[i] = rewrite_tree(function, tree->operand[i], change, closure);
        changed |= operands[i] != tree->operand[i];
    }
    function->builder.offset = tree->offset;
    if (!changed) return change(function, tree, closure);
    // What a rule gives instead is made of parts that `change` has seen.
    const Node *simpler = node_simplified(&function->builder, node_model(tree), operands);
    return simpler->kind == tree->kind ? change(function, simpler, closure) : simpler;
}

void rewrite_function(Function *function, Rewriter *change, void *closure) {
    EACH(block, function->blocks)
        EACH(statement, (*block)->statements)
            statement->tree = rewrite_tree(function, statement->tree, change, closure);
}

void visit_tree(const Node *tree, Visitor *visit, void *closure) {
    for (unsigned i = 0; i < tree->count; i++) visit_tree(tree->operand[i], visit, closure);
    visit(tree, closure);
}

void visit_function(const Function *function, Visitor *visit, void *closure) {
    EACH(block, function->blocks)
        EACH(statement, (*block)->statements) visit_tree(statement->tree, visit, closure);
}

uint32_t set_next(const uint64_t *set, uint32_t words, uint32_t from) {
    for (uint32_t i = from / 64; i < words; i++) {
        uint64_t rest = i == from / 64 ? set[i] >> from % 64 << from % 64 : set[i];
        if (rest) return 64 * i + (uint32_t)__builtin_ctzll(rest);
    }
    return NO_VARIABLE;
}

static void add_variable(const Node *node, void *set) {
    if (node->kind == NODE_VARIABLE) set_add(set, node->value);
}

void step_back(uint64_t *live, const Statement *statement) {
    if (statement->target != NO_VARIABLE) set_remove(live, statement->target);
    visit_tree(statement->tree, add_variable, live);
}
