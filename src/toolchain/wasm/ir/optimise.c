// Moves values to where they are used, and drops what nothing uses.
#include "toolchain/wasm/program.h"

// The leaf that a variable always equals, if any.
static const Node *propagated(Function *function, const Node *node, void *changed) {
    while (node->kind == NODE_VARIABLE) {
        const Node *value = function->variables.at[node->value].value;
        if (!value || value->count || value->effects || value->kind == NODE_FRAME_BASE) break;
        if (value->kind == NODE_VARIABLE && function->variables.at[value->value].definitions > 1) break;
        node = value;
        *(bool *)changed = true;
    }
    return node;
}

// A variable's only definition comes before all its uses, since locals begin with one that clears them.
static bool propagate(Function *function) {
    bool changed = false;
    count_variables(function);
    EACH(block, function->blocks)
        EACH(statement, (*block)->statements) {
            statement->tree = rewrite_tree(function, statement->tree, propagated, &changed);
            Variable *target =
                statement->target == NO_VARIABLE ? NULL : &function->variables.at[statement->target];
            if (target && target->value) target->value = statement->tree;
        }
    return changed;
}

// Such a division may come from a volatile variable, so it must happen even if nothing uses its result.
static void find_unsafe_division(const Node *node, void *found) {
    if (node->kind != NODE_QUOTIENT && node->kind != NODE_REMAINDER) return;
    *(bool *)found |= node->operand[1]->kind != NODE_CONSTANT || !node->operand[1]->value;
}

static bool is_idle(const Statement *statement) {
    const Node *tree = statement->tree;
    if (tree->kind == OP_ST && tree->own_effects == WRITES_HIGH)
        return tree->operand[0]->kind == OP_LD && tree->operand[0]->effects == READS_HIGH;
    return tree->kind == NODE_VARIABLE && tree->value == statement->target;
}

static bool is_essential(const Statement *statement) {
    bool may_fault = false;
    if (statement->target == NO_VARIABLE || statement->tree->effects & WRITES) return true;
    if (statement->tree->effects) visit_tree(statement->tree, find_unsafe_division, &may_fault);
    return may_fault;
}

typedef struct Needs {
    uint64_t *variables;
    bool grew;
} Needs;

static void need(const Node *node, void *closure) {
    Needs *needs = closure;
    if (node->kind != NODE_VARIABLE || set_has(needs->variables, node->value)) return;
    set_add(needs->variables, node->value);
    needs->grew = true;
}

static bool is_needed(const Statement *statement, const uint64_t *needed) {
    if (is_idle(statement)) return false;
    return (statement->target != NO_VARIABLE && set_has(needed, statement->target)) ||
           is_essential(statement);
}

// A variable that serves only to compute itself, like a counter that nothing reads, is not needed.
static const uint64_t *find_needed(const Function *function) {
    Needs needs = {NEW(function->builder.context, uint64_t, set_words(function)), true};
    while (needs.grew) {
        needs.grew = false;
        for (uint32_t index = function->blocks.count; index-- > 0;) {
            const Statements *statements = &function->blocks.at[index]->statements;
            for (uint32_t i = statements->count; i-- > 0;)
                if (is_needed(&statements->at[i], needs.variables))
                    visit_tree(statements->at[i].tree, need, &needs);
        }
    }
    return needs.variables;
}

// Closes the gaps that statements without a tree leave.
static void close_gaps(Block *block) {
    uint32_t kept = 0;
    EACH(statement, block->statements)
        if (statement->tree) block->statements.at[kept++] = *statement;
    block->statements.count = kept;
}

static bool drop_useless(Function *function) {
    bool changed = false;
    const uint64_t *needed = find_needed(function);
    EACH(block, function->blocks) {
        EACH(statement, (*block)->statements) {
            if (is_needed(statement, needed)) continue;
            statement->tree = NULL;
            changed = true;
        }
        close_gaps(*block);
    }
    return changed;
}

// Statements are numbered from 1 through the function, to tell what happened since a definition.
typedef struct Substitution {
    uint32_t now, block_began, memory_written, high_written;
    uint32_t *defined;       // when, for each variable
    Statement **definitions; // the latest of each variable
    uint32_t size;           // of the tree that is growing
    bool changed;
} Substitution;

static bool is_stale(const Substitution *state, const Node *tree, uint32_t since) {
    for (unsigned i = 0; i < tree->count; i++)
        if (is_stale(state, tree->operand[i], since)) return true;
    return tree->kind == NODE_VARIABLE && state->defined[tree->value] >= since;
}

static void note_use(const Node *node, void *function) {
    if (node->kind == NODE_VARIABLE) ((Function *)function)->variables.at[node->value].uses++;
}

static const Node *substituted(Function *function, const Node *node, void *closure) {
    Substitution *state = closure;
    if (node->kind != NODE_VARIABLE || state->defined[node->value] <= state->block_began) return node;
    Statement *definition = state->definitions[node->value];
    const Node *tree = definition->tree;
    uint32_t since = state->defined[node->value];
    if (tree->effects & WRITES || tree->kind == NODE_FRAME_BASE || is_stale(state, tree, since) ||
        (tree->effects & READS_MEMORY && state->memory_written > since) ||
        (tree->effects & READS_HIGH && state->high_written > since))
        return node;
    const Variable *variable = &function->variables.at[node->value];
    if (variable->uses == 1 && variable->definitions == 1 && state->size + tree->size <= MAX_TREE_SIZE)
        definition->tree = NULL;
    else if (tree->count)
        return node;
    else
        note_use(tree, function);
    state->size += tree->size;
    state->changed = true;
    return tree;
}

// Within a block, a tree moves to its only use, and a leaf is copied to every use.
static bool substitute(Function *function) {
    Context *context = function->builder.context;
    Substitution state = {.defined = NEW(context, uint32_t, function->variables.count),
                          .definitions = NEW(context, Statement *, function->variables.count)};
    count_variables(function);
    EACH(block, function->blocks) {
        state.block_began = state.now;
        EACH(statement, (*block)->statements) {
            state.now++;
            state.size = statement->tree->size;
            statement->tree = rewrite_tree(function, statement->tree, substituted, &state);
            if (statement->tree->effects & WRITES_MEMORY) state.memory_written = state.now;
            if (statement->tree->effects & WRITES_HIGH) state.high_written = state.now;
            if (statement->target == NO_VARIABLE) continue;
            state.defined[statement->target] = state.now;
            state.definitions[statement->target] = statement;
        }
        close_gaps(*block);
    }
    return state.changed;
}

// A comparison that waits in a variable for the block's branch need not be made 0 or 1 first.
static void shorten_condition(Function *function, Block *block) {
    const Node *exit = block_exit(block);
    if (exit->kind != NODE_BRANCH || exit->operand[0]->kind != NODE_VARIABLE) return;
    uint32_t variable = exit->operand[0]->value;
    if (function->variables.at[variable].uses != 1 || function->variables.at[variable].definitions != 1)
        return;
    EACH(statement, block->statements) {
        if (statement->target != variable || node_truth(statement->tree) == statement->tree) continue;
        statement->tree = node_truth(statement->tree);
        statement->assigns = (Assignment){0};
        const Node *condition = node_leaf(&function->builder, NODE_VARIABLE, variable); // with other bits
        if (statement->tree->kind == OP_ZERO) {
            statement->tree = statement->tree->operand[0];
            condition = node_unary(&function->builder, OP_ZERO, condition);
        }
        LIST_LAST(block->statements).tree = node_new(&function->builder, node_model(exit), &condition);
    }
}

void optimise(Function *function) {
    enum { MAX_ROUNDS = 6 };
    bool changed = true;
    for (int round = 0; changed && round < MAX_ROUNDS; round++) {
        simplify_flow(function);
        split_variables(function);
        changed = propagate(function);
        changed |= drop_useless(function);
        changed |= substitute(function);
        if (round == 1 || !changed) changed |= find_known_bits(function);
    }
    simplify_flow(function);
}

// The tree with `definition` in place of its variable, or NULL if that is not there or comes too late.
// `passed` gathers the effects of what is evaluated before it.
static const Node *merged(Function *function, const Node *tree, const Statement *definition,
                          unsigned *passed) {
    if (tree->kind == NODE_VARIABLE && tree->value == definition->target)
        return effects_conflict(*passed, definition->tree->effects) ? NULL : definition->tree;
    for (unsigned i = 0; i < tree->count; i++) {
        const Node *operand = merged(function, tree->operand[i], definition, passed);
        if (!operand) continue;
        const Node **operands = NEW(function->builder.context, const Node *, tree->count);
        for (unsigned k = 0; k < tree->count; k++) operands[k] = k == i ? operand : tree->operand[k];
        return node_new(&function->builder, node_model(tree), operands);
    }
    *passed |= tree->own_effects;
    return NULL;
}

static bool merge_into(Function *function, Statement *statement, const Statement *previous) {
    if (previous->target == NO_VARIABLE || statement->tree->size + previous->tree->size > MAX_TREE_SIZE)
        return false;
    const Variable *variable = &function->variables.at[previous->target];
    if (variable->uses != 1 || variable->definitions != 1 || statement->tree->kind == NODE_HALT) return false;
    if (previous->tree->kind == NODE_ROUTINE && previous->tree->value == ROUTINE_SETJMP) return false;
    unsigned passed = 0;
    const Node *tree = merged(function, statement->tree, previous, &passed);
    if (tree) statement->tree = tree;
    return tree;
}

void merge_calls(Function *function) {
    count_variables(function);
    EACH(block, function->blocks) {
        shorten_condition(function, *block);
        Statement *statements = (*block)->statements.at;
        uint32_t kept = 0;
        EACH(statement, (*block)->statements) {
            while (kept && merge_into(function, statement, &statements[kept - 1])) kept--;
            statements[kept++] = *statement;
        }
        (*block)->statements.count = kept;
    }
}
