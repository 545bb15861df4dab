// From loads and stores at C addresses to the machine's. Turning an address into an index costs five opcodes
// or more, so this pass does it as seldom as it safely can.
#include "toolchain/wasm/ir/address.h"

#include "support/assert.h"

// A pointer that lies at most NEAR bytes below a valid address is on the same side of 0, and far from null.
enum { SMALL = 1 << 16, NEAR = 128 };

// Clang knows that 4 * n loses the top bits of n, and so leaves rubbish there. A small n has none.
static bool is_small(const Lowering *lowering, const Node *node) {
    if (node->bits < SMALL) return true;
    switch (node->kind) {
    case NODE_CONSTANT: return (int32_t)node->value > -SMALL && (int32_t)node->value < SMALL;
    case NODE_VARIABLE: return node->value < lowering->variable_count && !lowering->traits[node->value].large;
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_AND:
    case OP_OR:
    case OP_XOR: return is_small(lowering, node->operand[0]) && is_small(lowering, node->operand[1]);
    default: return false;
    }
}

// Whether it is a pointer as the program passes them around, which the optimiser cannot have moved.
static bool is_given(const Lowering *lowering, const Node *node) {
    if (node->kind == NODE_VARIABLE) return !lowering->traits[node->value].computed;
    return node->kind == NODE_LOAD || node->kind == OP_LD || node->kind == OP_LDC || node->kind == OP_IN ||
           node->kind == NODE_CALL || node->kind == NODE_CALL_INDIRECT;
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

static const Node *sum(Builder *builder, const Node *a, const Node *b) {
    return a && b ? node_binary(builder, OP_ADD, a, b) : a ? a : b;
}

static void gather(const Lowering *lowering, const Node *node, Terms *terms) {
    Builder *builder = &lowering->function->builder;
    if (node->kind == OP_ADD) {
        gather(lowering, node->operand[0], terms);
        gather(lowering, node->operand[1], terms);
    } else if (node->kind == NODE_CONSTANT || node->kind == NODE_ADDRESS) {
        terms->constant += node->value;
        if (node->kind == NODE_ADDRESS) terms->object = node->object;
    } else if (node->kind == NODE_FRAME) {
        terms->words = sum(builder, terms->words, lowering->frame_index);
        terms->constant +=
            lowering->function->frame_bytes + node->value + 4 * lowering->function->program->index_bias;
        terms->in_frame = true;
    } else if (node_has_constant(node, OP_MUL) && node_last_value(node) % 4 == 0 &&
               is_small(lowering, node)) {
        Word factor = (Word)((int32_t)node_last_value(node) / 4);
        terms->words = sum(builder, terms->words, node_with(builder, OP_MUL, node->operand[0], factor));
    } else {
        terms->rest = sum(builder, terms->rest, node);
    }
}

Terms address_terms(const Lowering *lowering, const Node *address) {
    Terms terms = {0};
    gather(lowering, address, &terms);
    return terms;
}

// Rounded down.
static Word in_words(Word bytes) {
    return (Word)((int32_t)(bytes & ~(Word)3) / 4);
}

// What LDC makes of a constant's address: an index, or four times that.
static const Node *in_image(Builder *builder, Word address, Word scale) {
    const char *text = scale == 1
                           ? context_printf(builder->context, "($CONSTANTS%+d)", (int32_t)in_words(address))
                           : context_printf(builder->context, "(4*$CONSTANTS%+d)", (int32_t)address);
    return node_new(builder, (Node){.kind = NODE_IMAGE, .value = scale, .name = text}, NULL);
}

const Node *constant_index(Builder *builder, const Terms *terms) {
    ASSERT(!terms->rest);
    return sum(builder, terms->words, in_image(builder, terms->constant, 1));
}

static const Node *word_of(Builder *builder, const Node *address, WordKind kind) {
    return node_new(builder, (Node){.kind = NODE_WORD_OF, .count = 1, .value = kind}, &address);
}

// One load or store.
typedef struct Place {
    const Lowering *lowering;
    Builder *builder;
    const Node *address;
    Terms terms;
    enum { IN_DATA, IN_IMAGE, ANYWHERE } region;
} Place;

static Place place_of(const Lowering *lowering, const Node *address, Word access) {
    Place place = {lowering, &lowering->function->builder, address, address_terms(lowering, address),
                   IN_DATA};
    const DataObject *object = place.terms.object;
    if (access & ACCESS_IS_CONSTANT && object && object->is_constant)
        place.region = IN_IMAGE;
    else if (access & ACCESS_MAY_BE_CONSTANT)
        place.region = ANYWHERE;
    return place;
}

// The address without its constant part.
static const Node *varying_part(const Place *place) {
    const Node *words = place->terms.words;
    return sum(place->builder, place->terms.rest, words ? node_with(place->builder, OP_MUL, words, 4) : NULL);
}

// The address as four times the index, plus the byte's place in its word.
static const Node *byte_index(const Place *place) {
    Builder *builder = place->builder;
    Word constant = place->terms.constant;
    if (place->region == ANYWHERE)
        return node_new(builder, (Node){.kind = NODE_READ_ADDRESS, .count = 1}, &place->address);
    if (place->region == IN_IMAGE) return sum(builder, varying_part(place), in_image(builder, constant, 4));
    constant -= 4 * place->lowering->function->program->index_bias;
    return sum(builder, varying_part(place), node_constant(builder, constant));
}

static bool has_valid_rest(const Place *place) {
    const Terms *terms = &place->terms;
    if (!place->lowering->function->module->is_relocated || terms->object || terms->in_frame) return false;
    return is_given(place->lowering, terms->rest) || (!terms->words && terms->constant < NEAR);
}

// Where it can, this shifts only the rest, which may then be done once for many accesses.
static const Node *aligned_index(const Place *place) {
    Builder *builder = place->builder;
    const Terms *terms = &place->terms;
    Word words = in_words(terms->constant), bias = place->lowering->function->program->index_bias;
    if (!terms->rest && place->region == IN_IMAGE) return constant_index(builder, terms);
    if (!terms->rest && place->region == IN_DATA)
        return sum(builder, terms->words, node_constant(builder, words - bias));
    bool is_valid = terms->rest && has_valid_rest(place);
    bool splits = is_valid || (place->region == IN_DATA && terms->rest->kind == NODE_VARIABLE &&
                               (terms->words || !terms->object));
    if (!splits || terms->constant % 4) return word_of(builder, byte_index(place), WORD_PLAIN);
    WordKind kind = place->region == ANYWHERE ? WORD_ANYWHERE : is_valid ? WORD_PLAIN : WORD_SIGNED;
    const Node *index = sum(builder, word_of(builder, terms->rest, kind), terms->words);
    return node_with(builder, OP_ADD, index, kind == WORD_ANYWHERE ? words : words - bias);
}

// Whether the bytes lie at a known place within one word.
static bool is_within_word(const Place *place, Word access) {
    Word bytes = access & ACCESS_BYTES;
    if (!place->terms.rest && place->region != ANYWHERE) return place->terms.constant % 4 + bytes <= 4;
    return bytes == 4 && !(access & ACCESS_UNALIGNED);
}

// The emitter finds the bytes within their word as the program runs. Routines for variables take C addresses,
// and so does code in place unless there is a constant to fold the bias into.
static const Node *partial_access(const Place *place, const Node *node, const Node *word) {
    Preference preference = place->lowering->function->program->input->preference;
    const Terms *terms = &place->terms;
    Word access = node->value & (ACCESS_BYTES | ACCESS_UNALIGNED);
    if (!terms->rest && terms->constant % (access & ACCESS_BYTES)) access |= ACCESS_UNALIGNED;
    if (place->region != IN_DATA) access |= ACCESS_BY_LDC | ACCESS_BY_INDEX;
    if (terms->object || terms->in_frame) access |= ACCESS_NOT_NULL;
    bool is_worth_it =
        preference == FOR_SPEED || (preference == FOR_BALANCE && (!word || place->lowering->in_loop));
    if (is_worth_it && !(access & ACCESS_UNALIGNED)) access |= ACCESS_IN_PLACE;
    if (access & ACCESS_IN_PLACE && terms->object) access |= ACCESS_BY_INDEX;
    const Node *address = access & ACCESS_BY_INDEX ? byte_index(place) : place->address;
    Node model = node_model(node);
    model.value = access;
    return node_new(place->builder, model, word ? (const Node *[]){word, address} : &address);
}

static const Node *load_word(const Place *place, const Node *node, const Node *index) {
    return node_new(place->builder,
                    (Node){.kind = place->region == IN_DATA ? OP_LD : OP_LDC,
                           .count = 1,
                           .effects = READS_MEMORY,
                           .offset = node->offset},
                    &index);
}

static const Node *lowered_load(const Place *place, const Node *load) {
    if (!is_within_word(place, load->value)) return partial_access(place, load, NULL);
    Word shift = (load->value & ACCESS_BYTES) < 4 ? place->terms.constant % 4 * 8 : 0;
    return node_shift(place->builder, OP_RIGHT, load_word(place, load, aligned_index(place)), shift);
}

// The word `old` with `bits` bits from `shift` up replaced by the lowest of `part`.
static const Node *with_part(Builder *builder, const Node *old, const Node *part, Word shift, Word bits) {
    Word mask = ~(Word)0 >> (32 - bits);
    if (shift + bits == 32)
        return node_ternary(builder, OP_RIGHT, node_shift(builder, OP_LEFT, old, bits), part,
                            node_constant(builder, bits));
    part = node_shift(builder, OP_LEFT, node_with(builder, OP_AND, part, mask), shift);
    return node_binary(builder, OP_OR, node_with(builder, OP_AND, old, ~(mask << shift)), part);
}

static const Node *lowered_store(const Place *place, const Node *store) {
    Builder *builder = place->builder;
    Word bits = 8 * (store->value & ACCESS_BYTES), kept = ~(Word)0 >> (32 - bits);
    const Node *word = node_narrowed(builder, store->operand[0], kept);
    bool is_compact = program_is_compact(place->lowering->function->program);
    if (is_within_word(place, store->value) && (bits == 32 || (!is_compact && place->address->size <= 5))) {
        const Node *index = aligned_index(place);
        if (bits < 32)
            word =
                with_part(builder, load_word(place, store, index), word, place->terms.constant % 4 * 8, bits);
        Node model = {.kind = OP_ST, .count = 2, .effects = WRITES_MEMORY, .offset = store->offset};
        return node_new(builder, model, (const Node *[]){word, index});
    }
    if (word->kind == NODE_CONSTANT && (word->value & kept) > kept / 2) // a shorter spelling
        word = node_constant(builder, word->value | ~kept);
    return partial_access(place, store, word);
}

static const Node *lowered_access(Function *function, const Node *node, void *lowering) {
    (void)function;
    if (node->kind != NODE_LOAD && node->kind != NODE_STORE && node->kind != NODE_INDEX) return node;
    Word access = node->value;
    if (node->kind == NODE_INDEX) access = access & ACCESS_BY_LDC ? access | ACCESS_MAY_BE_CONSTANT : 0;
    Place place = place_of(lowering, node->operand[node->count - 1], access);
    if (node->kind == NODE_INDEX) return aligned_index(&place);
    return node->kind == NODE_LOAD ? lowered_load(&place, node) : lowered_store(&place, node);
}

static const Node *lowered_address(Function *function, const Node *node, void *lowering) {
    if (node->kind == NODE_ADDRESS) return node_constant(&function->builder, node->value);
    if (node->kind != NODE_FRAME) return node;
    return node_with(&function->builder, OP_ADD, ((Lowering *)lowering)->frame_address,
                     function->frame_bytes + node->value);
}

void lower_addresses(Function *function) {
    Builder *builder = &function->builder;
    Lowering lowering = {.function = function};
    lowering.frame_index = node_leaf(builder, NODE_VARIABLE, function_add_variable(function));
    lowering.frame_address = node_leaf(builder, NODE_VARIABLE, function_add_variable(function));
    lowering.variable_count = function->variables.count;
    lowering.traits = NEW(builder->context, Traits, lowering.variable_count);
    find_traits(function, &lowering);
    EACH(block, function->blocks) {
        lowering.in_loop = (*block)->loop_depth;
        EACH(statement, (*block)->statements)
            statement->tree = rewrite_tree(function, statement->tree, lowered_access, &lowering);
    }
    keep_indices(&lowering);
    rewrite_function(function, lowered_address, &lowering);

    Statements first = {0};
    builder->offset = function->source->code.offset;
    function_add_statement(function, &first, lowering.frame_index->value,
                           node_leaf(builder, NODE_FRAME_BASE, 0));
    const Node *words = node_with(builder, OP_ADD, lowering.frame_index, function->program->index_bias);
    function_add_statement(function, &first, lowering.frame_address->value,
                           node_with(builder, OP_MUL, words, 4));
    function_prepend(function, first);
}
