// A pointer that is followed more often than it changes keeps its word's index beside it, and one that is
// only followed and stepped gives way to that index. Working an index out never faults: only using it does.
#include "toolchain/wasm/ir/address.h"

// For each pointer there may be an index for LD and ST, and one for LDC.
enum { FOR_DATA, FOR_LDC, USES };

typedef struct Pointer {
    uint64_t followed[USES], defined; // how often, by the weights of blocks
    uint32_t other_uses;              // but for those in its own definitions
    bool needs_sign;
    uint32_t index[USES]; // variables; 0, which is never a new one, for none
} Pointer;

typedef struct Keeper {
    const Lowering *lowering;
    Function *function;
    Pointer *pointers;
    uint64_t weight;
    uint32_t target;
} Keeper;

static Pointer *pointer_of(const Keeper *keeper, const Node *node) {
    bool is_old = node->kind == NODE_VARIABLE && node->value < keeper->lowering->variable_count;
    return is_old ? &keeper->pointers[node->value] : NULL;
}

static int use_of(const Node *word_of) {
    return word_of->value == WORD_ANYWHERE ? FOR_LDC : FOR_DATA;
}

static void weigh(Keeper *keeper, const Node *node) {
    Pointer *pointer = node->kind == NODE_WORD_OF ? pointer_of(keeper, node->operand[0]) : NULL;
    if (pointer) {
        pointer->followed[use_of(node)] += keeper->weight;
        pointer->needs_sign |= node->value == WORD_SIGNED;
        return;
    }
    if (pointer_of(keeper, node) && node->value != keeper->target) pointer_of(keeper, node)->other_uses++;
    for (unsigned i = 0; i < node->count; i++) weigh(keeper, node->operand[i]);
}

static void choose(Keeper *keeper) {
    Function *function = keeper->function;
    EACH(block, function->blocks) {
        keeper->weight = block_weight(*block);
        EACH(statement, (*block)->statements) {
            keeper->target = statement->target;
            weigh(keeper, statement->tree);
            if (statement->target != NO_VARIABLE)
                keeper->pointers[statement->target].defined += keeper->weight;
        }
    }
    for (uint32_t i = 0; i < keeper->lowering->variable_count; i++) {
        Pointer *pointer = &keeper->pointers[i];
        pointer->defined += i < function->parameter_count;
        bool is_stepped = keeper->lowering->traits[i].computed && !pointer->other_uses;
        uint64_t least = is_stepped ? pointer->defined / 2 : 2 * pointer->defined;
        for (int use = 0; use < USES; use++)
            if (pointer->followed[use] && pointer->followed[use] >= least)
                pointer->index[use] = function_add_variable(function);
    }
}

static Word bias_for(const Keeper *keeper, int use) {
    return use == FOR_DATA ? keeper->function->program->index_bias : 0;
}

static const Node *with_kept_index(Function *function, const Node *node, void *keeper) {
    const Pointer *pointer = node->kind == NODE_WORD_OF ? pointer_of(keeper, node->operand[0]) : NULL;
    if (!pointer || !pointer->index[use_of(node)]) return node;
    return node_with(&function->builder, OP_ADD,
                     node_leaf(&function->builder, NODE_VARIABLE, pointer->index[use_of(node)]),
                     bias_for(keeper, use_of(node)));
}

// The index for a pointer's new value, without shifting that; or NULL.
static const Node *derived_index(const Keeper *keeper, const Statement *statement, int use) {
    enum { MAX_SIZE = 12 };
    Builder *builder = &keeper->function->builder;
    if (statement->tree->effects || statement->tree->size > MAX_SIZE) return NULL;
    Terms terms = address_terms(keeper->lowering, statement->tree);
    Word words = (Word)((int32_t)terms.constant / 4);
    if (terms.constant % 4) return NULL;
    const Node *base;
    if (!terms.rest && use == FOR_LDC)
        return terms.object && terms.object->is_constant ? constant_index(builder, &terms) : NULL;
    if (!terms.rest) {
        base = node_constant(builder, words - bias_for(keeper, use));
    } else {
        bool is_step = terms.rest->kind == NODE_VARIABLE && terms.rest->value == statement->target;
        if (!is_step || terms.object || terms.in_frame) return NULL;
        base = node_with(builder, OP_ADD,
                         node_leaf(builder, NODE_VARIABLE, keeper->pointers[statement->target].index[use]),
                         words);
    }
    return terms.words ? node_binary(builder, OP_ADD, terms.words, base) : base;
}

// A pointer that is computed may pass through negative values on its way to a valid one.
static void add_shifted_index(const Keeper *keeper, Statements *statements, uint32_t variable, int use) {
    Builder *builder = &keeper->function->builder;
    const Pointer *pointer = &keeper->pointers[variable];
    const Node *address = node_leaf(builder, NODE_VARIABLE, variable);
    bool is_signed = pointer->needs_sign || keeper->lowering->traits[variable].computed;
    Node model = {.kind = NODE_WORD_OF,
                  .count = 1,
                  .value = use == FOR_LDC ? WORD_ANYWHERE
                           : is_signed    ? WORD_SIGNED
                                          : WORD_PLAIN};
    function_add_statement(
        keeper->function, statements, pointer->index[use],
        node_with(builder, OP_SUB, node_new(builder, model, &address), bias_for(keeper, use)));
}

// Derived indices come before the definition, whose operands they share, and shifted ones after it.
static void add_with_indices(const Keeper *keeper, Statements *statements, const Statement *statement) {
    Function *function = keeper->function;
    bool shifts[USES] = {false, false};
    function->builder.offset = statement->offset;
    for (int use = 0; statement->target != NO_VARIABLE && use < USES; use++) {
        uint32_t index = keeper->pointers[statement->target].index[use];
        const Node *derived = index ? derived_index(keeper, statement, use) : NULL;
        if (derived) function_add_statement(function, statements, index, derived);
        shifts[use] = index && !derived;
    }
    LIST_ADD(function->builder.context, *statements, *statement);
    for (int use = 0; use < USES; use++)
        if (shifts[use]) add_shifted_index(keeper, statements, statement->target, use);
}

void keep_indices(Lowering *lowering) {
    Function *function = lowering->function;
    Keeper keeper = {.lowering = lowering, .function = function};
    keeper.pointers = NEW(function->builder.context, Pointer, lowering->variable_count);
    choose(&keeper);
    rewrite_function(function, with_kept_index, &keeper);
    EACH(block, function->blocks) {
        Statements statements = {0};
        function->builder.offset = function->source->code.offset;
        for (uint32_t i = 0; !(*block)->index && i < function->parameter_count; i++)
            for (int use = 0; use < USES; use++)
                if (keeper.pointers[i].index[use]) add_shifted_index(&keeper, &statements, i, use);
        EACH(statement, (*block)->statements) add_with_indices(&keeper, &statements, statement);
        (*block)->statements = statements;
    }
}
