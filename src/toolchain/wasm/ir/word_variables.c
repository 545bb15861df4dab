// A variable that is always four times something small, or a static address plus that, may as well count
// words. Each use then reads 4 * variable, which an address takes for free and anything else pays for.
#include "toolchain/wasm/ir/address.h"

// What a tree counts from.
typedef enum Base { UNDECIDED, FROM_ZERO, FROM_VARIABLES, FROM_CONSTANTS, UNFIT } Base;

typedef struct Scaling {
    const Lowering *lowering;
    Builder *builder;
    Base *bases;     // of each variable
    int64_t *profit; // of each variable, in opcodes
    int64_t weight;
} Scaling;

static Base joined(Base a, Base b) {
    return a == UNDECIDED || a == b ? b : b == UNDECIDED ? a : UNFIT;
}

static Base base_of(const Scaling *scaling, const Node *node) {
    switch (node->kind) {
    case NODE_VARIABLE: return scaling->bases[node->value];
    case NODE_FRAME: return node->value % 4 ? UNFIT : FROM_VARIABLES;
    case NODE_ADDRESS:
        return node->value % 4 ? UNFIT : node->object->is_constant ? FROM_CONSTANTS : FROM_VARIABLES;
    case OP_ADD: {
        Base a = base_of(scaling, node->operand[0]), b = base_of(scaling, node->operand[1]);
        if (a == UNFIT || b == UNFIT) return UNFIT;
        return a == UNDECIDED || b == UNDECIDED ? UNDECIDED : a == FROM_ZERO ? b : b == FROM_ZERO ? a : UNFIT;
    }
    case NODE_CONSTANT: return node->value % 4 == 0 && is_small(scaling->lowering, node) ? FROM_ZERO : UNFIT;
    default: return is_whole_words(scaling->lowering, node) ? FROM_ZERO : UNFIT;
    }
}

static void find_bases(const Scaling *scaling) {
    for (bool changed = true; changed;) {
        changed = false;
        EACH(block, scaling->lowering->function->blocks)
            EACH(statement, (*block)->statements) {
                if (statement->target == NO_VARIABLE) continue;
                Base *base = &scaling->bases[statement->target], before = *base;
                *base = joined(before, base_of(scaling, statement->tree));
                changed |= *base != before;
            }
    }
}

static bool is_scaled(const Scaling *scaling, uint32_t variable) {
    return variable != NO_VARIABLE && scaling->bases[variable] != UNFIT &&
           scaling->bases[variable] != UNDECIDED;
}

static void weigh(const Scaling *scaling, const Node *node, int64_t gain) {
    enum { SHIFT = 4, PRODUCT = -2 };
    if (node->kind == NODE_VARIABLE)
        scaling->profit[node->value] +=
            scaling->weight * gain * (gain < 0 && scaling->bases[node->value] > FROM_ZERO ? 2 : 1);
    for (unsigned i = 0; i < node->count; i++) {
        bool is_address = (node->kind == NODE_LOAD || node->kind == NODE_STORE) && i + 1 == node->count;
        weigh(scaling, node->operand[i], node->kind == OP_ADD ? gain : is_address ? SHIFT : PRODUCT);
    }
}

// Feeding another variable that counts words is free.
static void rule_out_unprofitable(Scaling *scaling) {
    const Function *function = scaling->lowering->function;
    EACH(block, function->blocks) {
        scaling->weight = (int64_t)block_weight(*block);
        EACH(statement, (*block)->statements)
            weigh(scaling, statement->tree, is_scaled(scaling, statement->target) ? 0 : -2);
    }
    for (uint32_t i = 0; i < scaling->lowering->variable_count; i++)
        if (scaling->profit[i] < 0) scaling->bases[i] = UNFIT;
}

// Stands for whichever object the variable points into.
static const Node *origin(const Scaling *scaling, Base base) {
    static const DataObject variables = {.is_constant = false}, constants = {.is_constant = true};
    Node model = {.kind = NODE_ADDRESS, .object = base == FROM_CONSTANTS ? &constants : &variables};
    model.value = base == FROM_VARIABLES ? 4 * scaling->lowering->function->program->index_bias : 0;
    return base == FROM_ZERO ? node_constant(scaling->builder, 0) : node_new(scaling->builder, model, NULL);
}

static const Node *in_bytes(Function *function, const Node *node, void *closure) {
    const Scaling *scaling = closure;
    if (node->kind != NODE_VARIABLE || !is_scaled(scaling, node->value)) return node;
    const Node *bytes =
        node_with(scaling->builder, OP_MUL, node_leaf(&function->builder, NODE_VARIABLE, node->value), 4);
    return node_binary(scaling->builder, OP_ADD, bytes, origin(scaling, scaling->bases[node->value]));
}

static const Node *in_words(const Scaling *scaling, const Node *node) {
    Builder *builder = scaling->builder;
    const Lowering *lowering = scaling->lowering;
    switch (node->kind) {
    case NODE_VARIABLE: return node_leaf(builder, NODE_VARIABLE, node->value);
    case OP_ADD:
        return node_binary(builder, OP_ADD, in_words(scaling, node->operand[0]),
                           in_words(scaling, node->operand[1]));
    case NODE_FRAME:
        return node_with(builder, OP_ADD, lowering->frame_index,
                         words_in(lowering->function->frame_bytes + node->value));
    case NODE_ADDRESS:
        return node_constant(builder, words_in(node->value - origin(scaling, base_of(scaling, node))->value));
    case NODE_CONSTANT: return node_constant(builder, words_in(node->value));
    default: return rewrite_tree(lowering->function, whole_words(lowering, node), in_bytes, (void *)scaling);
    }
}

void count_in_words(const Lowering *lowering) {
    Function *function = lowering->function;
    Context *context = function->builder.context;
    Scaling scaling = {lowering, &function->builder, NEW(context, Base, lowering->variable_count),
                       NEW(context, int64_t, lowering->variable_count), 0};
    for (uint32_t i = 0; i < function->parameter_count; i++) scaling.bases[i] = UNFIT;
    find_bases(&scaling);
    rule_out_unprofitable(&scaling);
    find_bases(&scaling);
    EACH(block, function->blocks)
        EACH(statement, (*block)->statements) {
            function->builder.offset = statement->offset;
            if (is_scaled(&scaling, statement->target)) statement->assigns = (Assignment){0};
            statement->tree = is_scaled(&scaling, statement->target)
                                  ? in_words(&scaling, statement->tree)
                                  : rewrite_tree(function, statement->tree, in_bytes, &scaling);
        }
}
