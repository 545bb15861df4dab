// Which bits of each variable may be set. Masks that change nothing then go, and small or aligned numbers
// make cheaper addresses.
#include "toolchain/wasm/ir/function.h"

typedef struct Knowledge {
    Word *bits;
    uint8_t *changes;
    bool changed;
} Knowledge;

static Word bits_of(const Knowledge *knowledge, const Node *node) {
    enum { MAX_OPERANDS = 3 };
    if (node->kind == NODE_VARIABLE) return knowledge->bits[node->value] & node->bits;
    if (!node->count || node->count > MAX_OPERANDS || node->own_effects) return node->bits;
    Word operands[MAX_OPERANDS] = {0};
    for (unsigned i = 0; i < node->count; i++) operands[i] = bits_of(knowledge, node->operand[i]);
    return node_possible_bits(node, operands);
}

// A counter would gain one bit a round, so after a few it gets all that are higher.
static void widen(Knowledge *knowledge, uint32_t variable, Word bits) {
    enum { PATIENCE = 4 };
    Word *known = &knowledge->bits[variable];
    if (!(bits & ~*known)) return;
    *known |= bits;
    if (++knowledge->changes[variable] > PATIENCE) *known |= -*known;
    knowledge->changed = true;
}

static const Node *with_bits(Function *function, const Node *node, void *closure) {
    Knowledge *knowledge = closure;
    if (node->kind != NODE_VARIABLE || !(node->bits & ~knowledge->bits[node->value])) return node;
    knowledge->changed = true;
    Node model = node_model(node);
    model.bits &= knowledge->bits[node->value];
    return model.bits ? node_new(&function->builder, model, NULL) : node_constant(&function->builder, 0);
}

// Assumes that no bit is set, until a definition shows otherwise.
bool find_known_bits(Function *function) {
    Context *context = function->builder.context;
    Knowledge knowledge = {NEW(context, Word, function->variables.count),
                           NEW(context, uint8_t, function->variables.count), true};
    for (uint32_t i = 0; i < function->parameter_count; i++)
        knowledge.bits[i] = function->parameter_bits ? function->parameter_bits[i] : ~(Word)0;
    while (knowledge.changed) {
        knowledge.changed = false;
        EACH(block, function->blocks)
            EACH(statement, (*block)->statements)
                if (statement->target != NO_VARIABLE)
                    widen(&knowledge, statement->target, bits_of(&knowledge, statement->tree));
    }
    rewrite_function(function, with_bits, &knowledge);
    return knowledge.changed;
}
