// C addresses count bytes, the machine's count words: the byte at address p lies in the word at index p / 4.
// Shifting costs three opcodes and checking three more, so this pass does both as seldom as it safely can.
#include "toolchain/wasm/program.h"

enum { SMALL = 1 << 16 };

typedef struct Traits {
    bool large;                     // may come from more than sums and products of small numbers
    bool computed;                  // may be other than a parameter, a loaded word or a result
    uint64_t as_pointer, as_target; // the weights of its uses for a word's index, and of its definitions
    uint32_t index;                 // a variable that follows it with that index, or 0
} Traits;

typedef struct Lowering {
    Traits *traits;
    uint32_t variable_count; // that have traits
    const Node *frame_index, *frame_address;
    uint64_t weight;
} Lowering;

// Clang knows that 4 * n loses the top bits of n, and so leaves rubbish there. A small n has none.
static bool is_small(const Lowering *lowering, const Node *node) {
    if (node->bits < SMALL) return true;
    switch (node->kind) {
    case NODE_CONSTANT: return node->value + SMALL < 2 * SMALL;
    case NODE_VARIABLE: return !lowering->traits[node->value].large;
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_AND:
    case OP_OR:
    case OP_XOR: return is_small(lowering, node->operand[0]) && is_small(lowering, node->operand[1]);
    default: return false;
    }
}

static bool is_given(const Lowering *lowering, const Node *node) {
    if (node->kind == NODE_VARIABLE) return !lowering->traits[node->value].computed;
    return node->kind == NODE_LOAD || node->kind == OP_LD || node->kind == NODE_CALL ||
           node->kind == NODE_CALL_INDIRECT;
}

// Assumes the best of every variable, until a definition shows otherwise.
static void find_traits(const Function *function, Lowering *lowering) {
    for (uint32_t i = 0; i < function->parameter_count; i++) lowering->traits[i].large = true;
    for (bool changed = true; changed;) {
        changed = false;
        EACH(block, function->blocks)
            EACH(statement, (*block)->statements) {
                if (statement->target == NO_VARIABLE) continue;
                const Node *tree = statement->tree;
                Traits *traits = &lowering->traits[statement->target];
                bool large = !is_small(lowering, tree), computed = !is_given(lowering, tree);
                changed |= (large && !traits->large) || (computed && !traits->computed);
                traits->large |= large;
                traits->computed |= computed;
            }
    }
}

// An address as rest + 4 * words + constant. Either tree may be NULL.
typedef struct Terms {
    const Node *rest, *words;
    Word constant;
    bool in_frame;
} Terms;

static const Node *sum(Builder *builder, const Node *a, const Node *b) {
    return a && b ? node_binary(builder, OP_ADD, a, b) : a ? a : b;
}

static void gather(Function *function, const Lowering *lowering, const Node *node, Terms *terms) {
    Builder *builder = &function->builder;
    if (node->kind == OP_ADD) {
        gather(function, lowering, node->operand[0], terms);
        gather(function, lowering, node->operand[1], terms);
    } else if (node->kind == NODE_CONSTANT) {
        terms->constant += node->value;
    } else if (node->kind == NODE_FRAME) {
        terms->words = sum(builder, terms->words, lowering->frame_index);
        terms->constant += function->frame_bytes + node->value;
        terms->in_frame = true;
    } else if (node_has_constant(node, OP_MUL) && node_last_value(node) % 4 == 0 &&
               is_small(lowering, node)) {
        Word factor = (Word)((int32_t)node_last_value(node) / 4);
        terms->words = sum(builder, terms->words, node_with(builder, OP_MUL, node->operand[0], factor));
    } else {
        terms->rest = sum(builder, terms->rest, node);
    }
}

static const Node *word_of(Builder *builder, const Node *address, Word check) {
    return node_new(builder, (Node){.kind = NODE_WORD_OF, .count = 1, .value = check}, &address);
}

// A larger constant may be the address of static data, and then 0 is a fine thing to add to it.
static bool may_be_null(const Function *function, const Terms *terms) {
    Word guard = function->program->null_bytes;
    return guard && !terms->in_frame && (int32_t)terms->constant < (int32_t)guard;
}

// The index of the word at an address, or NULL if the place within that word is unknown and matters.
static const Node *index_of(Function *function, const Lowering *lowering, const Node *address, Word access,
                            const Terms *terms) {
    Builder *builder = &function->builder;
    Word bytes = access & ACCESS_BYTES, words = (Word)((int32_t)(terms->constant & ~(Word)3) / 4);
    if (!terms->rest && terms->constant % 4 + bytes > 4) return NULL;
    if (!terms->rest && terms->words) return node_with(builder, OP_ADD, terms->words, words);
    if (!terms->rest && may_be_null(function, terms))
        return word_of(builder, node_constant(builder, 0), ACCESS_MAY_BE_NULL);
    if (!terms->rest) return node_constant(builder, terms->constant / 4);
    if (bytes != 4 || access & ACCESS_UNALIGNED) return NULL;
    if (terms->constant % 4 || !may_be_null(function, terms)) return word_of(builder, address, 0);
    // The optimiser may have moved a pointer to 0 or below, to make up for a large subscript.
    bool splits = !terms->words || is_given(lowering, terms->rest);
    const Node *pointer = splits ? terms->rest : node_with(builder, OP_ADD, address, -terms->constant);
    const Node *index =
        sum(builder, word_of(builder, pointer, ACCESS_MAY_BE_NULL), splits ? terms->words : NULL);
    return node_with(builder, OP_ADD, index, words);
}

static const Node *lowered_access(Function *function, const Node *node, void *closure) {
    if (node->kind != NODE_LOAD && node->kind != NODE_STORE) return node;
    Builder *builder = &function->builder;
    const Node *address = node->operand[node->count - 1], *word = node->operand[0];
    Terms terms = {0};
    gather(function, closure, address, &terms);
    Word bytes = node->value & ACCESS_BYTES;
    const Node *index = index_of(function, closure, address, node->value, &terms);
    Node model = node_model(node);
    if (index && node->kind == NODE_LOAD) {
        model.kind = OP_LD;
        return node_shift(builder, OP_RIGHT, node_new(builder, model, &index),
                          bytes < 4 ? terms.constant % 4 * 8 : 0);
    }
    if (index && bytes == 4) {
        model.kind = OP_ST;
        return node_new(builder, model, (const Node *[]){word, index});
    }
    if (!terms.rest && terms.constant % bytes) model.value |= ACCESS_UNALIGNED;
    if (may_be_null(function, &terms)) model.value |= ACCESS_MAY_BE_NULL;
    Word kept = ~(Word)0 >> (32 - 8 * bytes);
    if (node->kind == NODE_STORE) word = node_narrowed(builder, word, kept);
    if (node->kind == NODE_STORE && word->kind == NODE_CONSTANT && (word->value & kept) > kept / 2)
        word = node_constant(builder, word->value | ~kept);
    return node_new(builder, model, node->kind == NODE_LOAD ? &address : (const Node *[]){word, address});
}

static const Node *lowered_frame(Function *function, const Node *node, void *closure) {
    if (node->kind != NODE_FRAME) return node;
    return node_with(&function->builder, OP_ADD, ((Lowering *)closure)->frame_address,
                     function->frame_bytes + node->value);
}

static Traits *pointer_traits(const Lowering *lowering, const Node *node) {
    bool matches = node->kind == NODE_WORD_OF && node->value && node->operand[0]->kind == NODE_VARIABLE;
    return matches ? &lowering->traits[node->operand[0]->value] : NULL;
}

static void weigh_pointer(const Node *node, void *closure) {
    Lowering *lowering = closure;
    if (pointer_traits(lowering, node)) pointer_traits(lowering, node)->as_pointer += lowering->weight;
}

static const Node *with_kept_index(Function *function, const Node *node, void *closure) {
    const Traits *traits = pointer_traits(closure, node);
    return traits && traits->index ? node_leaf(&function->builder, NODE_VARIABLE, traits->index) : node;
}

static void update_index(Function *function, const Lowering *lowering, Statements *statements,
                         uint32_t pointer) {
    if (pointer == NO_VARIABLE || !lowering->traits[pointer].index) return;
    const Node *address = node_leaf(&function->builder, NODE_VARIABLE, pointer);
    function_add_statement(function, statements, lowering->traits[pointer].index,
                           word_of(&function->builder, address, ACCESS_MAY_BE_NULL));
}

// A pointer that is followed more often than it changes keeps its index beside it. Working that out
// never faults: only using it does.
static void keep_indices(Function *function, Lowering *lowering) {
    EACH(block, function->blocks) {
        lowering->weight = block_weight(*block);
        EACH(statement, (*block)->statements) {
            visit_tree(statement->tree, weigh_pointer, lowering);
            if (statement->target != NO_VARIABLE)
                lowering->traits[statement->target].as_target += lowering->weight;
        }
    }
    for (uint32_t i = 0; i < lowering->variable_count; i++) {
        Traits *traits = &lowering->traits[i];
        traits->as_target += i < function->parameter_count;
        if (traits->as_pointer && traits->as_pointer >= 2 * traits->as_target)
            traits->index = function_add_variable(function);
    }
    rewrite_function(function, with_kept_index, lowering);
    EACH(block, function->blocks) {
        Statements statements = {0};
        for (uint32_t i = 0; !(*block)->index && i < function->parameter_count; i++)
            update_index(function, lowering, &statements, i);
        EACH(statement, (*block)->statements) {
            LIST_ADD(function->builder.context, statements, *statement);
            function->builder.offset = statement->offset;
            update_index(function, lowering, &statements, statement->target);
        }
        (*block)->statements = statements;
    }
}

void lower_addresses(Function *function) {
    Builder *builder = &function->builder;
    Lowering lowering = {.frame_index = node_leaf(builder, NODE_VARIABLE, function_add_variable(function)),
                         .frame_address = node_leaf(builder, NODE_VARIABLE, function_add_variable(function))};
    lowering.variable_count = function->variables.count;
    lowering.traits = NEW(builder->context, Traits, lowering.variable_count);
    find_traits(function, &lowering);
    rewrite_function(function, lowered_access, &lowering);
    rewrite_function(function, lowered_frame, &lowering);

    Statements first = {0};
    builder->offset = function->source->code.offset;
    function_add_statement(function, &first, lowering.frame_index->value,
                           node_leaf(builder, NODE_FRAME_BASE, 0));
    function_add_statement(function, &first, lowering.frame_address->value,
                           node_with(builder, OP_MUL, lowering.frame_index, 4));
    function_prepend(function, first);
    keep_indices(function, &lowering);
}
