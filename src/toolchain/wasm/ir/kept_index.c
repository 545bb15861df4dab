// A pointer that is followed more often than it changes keeps its word's index beside it, and one that is
// only followed and stepped gives way to that index. Working an index out never faults: only using it does.
#include "toolchain/wasm/ir/address.h"

// For each pointer there may be an index for LD and ST, one for LDC, and its NODE_READ_ADDRESS.
enum { FOR_DATA, FOR_LDC, FOR_BYTES, USES };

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

// The pointer, if the node makes an index of one.
static Pointer *followed_by(const Keeper *keeper, const Node *node) {
    return node->kind == NODE_WORD_OF || node->kind == NODE_READ_ADDRESS
               ? pointer_of(keeper, node->operand[0])
               : NULL;
}

static int use_of(const Node *node) {
    return node->kind == NODE_READ_ADDRESS ? FOR_BYTES : node->value == WORD_ANYWHERE ? FOR_LDC : FOR_DATA;
}

static void weigh(Keeper *keeper, const Node *node) {
    Pointer *pointer = followed_by(keeper, node);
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
    const Pointer *pointer = followed_by(keeper, node);
    if (!pointer || !pointer->index[use_of(node)]) return node;
    return node_with(&function->builder, OP_ADD,
                     node_leaf(&function->builder, NODE_VARIABLE, pointer->index[use_of(node)]),
                     bias_for(keeper, use_of(node)));
}

// The index after a step of the pointer, without working it out afresh; or NULL.
static const Node *stepped_index(const Keeper *keeper, const Statement *statement, int use) {
    enum { MAX_SIZE = 12 };
    Builder *builder = &keeper->function->builder;
    if (statement->tree->effects || statement->tree->size > MAX_SIZE) return NULL;
    Terms terms = address_terms(keeper->lowering, statement->tree);
    if (!terms.pointer || terms.pointer->kind != NODE_VARIABLE || terms.pointer->value != statement->target)
        return NULL;
    if (use != FOR_BYTES && (terms.subscript || terms.constant % 4)) return NULL;
    const Node *index = node_leaf(builder, NODE_VARIABLE, keeper->pointers[statement->target].index[use]);
    if (terms.subscript) index = node_binary(builder, OP_ADD, index, terms.subscript);
    if (terms.words)
        index = node_binary(builder, OP_ADD, index,
                            node_with(builder, OP_MUL, terms.words, use == FOR_BYTES ? 4 : 1));
    return node_with(builder, OP_ADD, index, use == FOR_BYTES ? terms.constant : words_in(terms.constant));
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
    if (use == FOR_BYTES) model = (Node){.kind = NODE_READ_ADDRESS, .count = 1};
    function_add_statement(
        keeper->function, statements, pointer->index[use],
        node_with(builder, OP_SUB, node_new(builder, model, &address), bias_for(keeper, use)));
}

// Stepped indices come before the definition, whose operands they share, and shifted ones after it.
static void add_with_indices(const Keeper *keeper, Statements *statements, const Statement *statement) {
    Function *function = keeper->function;
    bool shifts[USES] = {false};
    function->builder.offset = statement->offset;
    for (int use = 0; statement->target != NO_VARIABLE && use < USES; use++) {
        uint32_t index = keeper->pointers[statement->target].index[use];
        const Node *stepped = index ? stepped_index(keeper, statement, use) : NULL;
        if (stepped) function_add_statement(function, statements, index, stepped);
        shifts[use] = index && !stepped;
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
