// From loads and stores at C addresses to the machine's. Turning an address into an index costs five opcodes
// or more, so this pass does it as seldom as it safely can.
#include "toolchain/wasm/ir/address.h"

// A pointer that lies at most NEAR bytes below a valid address is on the same side of 0, and far from null.
enum { SMALL = 1 << 16, NEAR = 128 };

// Clang knows that 4 * n loses the top bits of n, and so leaves rubbish there. A small n has none.
bool is_small(const Lowering *lowering, const Node *node) {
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
    case OP_ZERO:
    case OP_SIGN:
    case OP_ULESS:
    case OP_SLESS: return true;
    case NODE_SHIFT_SIGNED:
        return is_small(lowering, node->operand[0]) ||
               (node_has_constant(node, node->kind) && node_last_value(node) >= 16);
    default:
        return node_is_select(node) && is_small(lowering, node->operand[0]) &&
               is_small(lowering, node->operand[1]);
    }
}

// Such a pointer is not null.
static bool is_from_constant(const Lowering *lowering, const Node *node) {
    if (node->kind == NODE_ADDRESS) return node->object->is_constant;
    if (node->kind == NODE_VARIABLE) return !lowering->traits[node->value].stray;
    if (node_is_select(node))
        return is_from_constant(lowering, node->operand[0]) && is_from_constant(lowering, node->operand[1]);
    return node->kind == OP_ADD &&
           (is_from_constant(lowering, node->operand[0]) || is_from_constant(lowering, node->operand[1]));
}

// Whether it is a pointer as the program passes them around, which the optimiser cannot have moved.
static bool is_given(const Lowering *lowering, const Node *node) {
    if (node->kind == NODE_VARIABLE) return !lowering->traits[node->value].computed;
    return node->kind == NODE_LOAD || node->kind == OP_LD || node->kind == OP_LDC || node->kind == OP_IN ||
           node->kind == NODE_CALL || node->kind == NODE_CALL_INDIRECT;
}

static bool note_definition(const Lowering *lowering, const Statement *statement) {
    Traits *traits = &lowering->traits[statement->target], before = *traits;
    traits->large |= !is_small(lowering, statement->tree);
    traits->computed |= !is_given(lowering, statement->tree);
    traits->stray |= !is_from_constant(lowering, statement->tree);
    return memcmp(traits, &before, sizeof before) != 0;
}

// Assumes the best of every variable, until a definition shows otherwise.
static void find_traits(const Function *function, Lowering *lowering) {
    lowering->traits = NEW(function->builder.context, Traits, lowering->variable_count);
    lowering->traits[lowering->frame_index->value].stray = true;
    for (uint32_t i = 0; i < function->parameter_count; i++)
        lowering->traits[i] = (Traits){
            .large = !function->parameter_bits || function->parameter_bits[i] >= SMALL, .stray = true};
    for (bool changed = true; changed;) {
        changed = false;
        EACH(block, function->blocks)
            EACH(statement, (*block)->statements)
                if (statement->target != NO_VARIABLE) changed |= note_definition(lowering, statement);
    }
}

static const Node *sum(Builder *builder, const Node *a, const Node *b) {
    return a && b ? node_binary(builder, OP_ADD, a, b) : a ? a : b;
}

static bool is_small_product(const Lowering *lowering, const Node *node) {
    return node_has_constant(node, OP_MUL) && node_last_value(node) % 4 == 0 &&
           is_small(lowering, node->operand[0]) && is_small(lowering, node->operand[1]);
}

bool is_whole_words(const Lowering *lowering, const Node *node) {
    return is_small_product(lowering, node) || (node->bits < SMALL && node->bits % 4 == 0);
}

const Node *whole_words(const Lowering *lowering, const Node *node) {
    Builder *builder = &lowering->function->builder;
    if (!is_small_product(lowering, node)) return node_shift(builder, OP_RIGHT, node, 2);
    return node_with(builder, OP_MUL, node->operand[0], words_in(node_last_value(node)));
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
    } else if (is_whole_words(lowering, node)) {
        terms->words = sum(builder, terms->words, whole_words(lowering, node));
    } else if (is_small(lowering, node)) {
        terms->subscript = sum(builder, terms->subscript, node);
    } else {
        terms->pointer = terms->rest ? NULL : node;
        terms->rest = sum(builder, terms->rest, node);
    }
}

Terms address_terms(const Lowering *lowering, const Node *address) {
    Terms terms = {0};
    gather(lowering, address, &terms);
    terms.rest = sum(&lowering->function->builder, terms.rest, terms.subscript);
    if (terms.object || terms.in_frame) terms.pointer = NULL;
    return terms;
}

// What LDC makes of a constant's address: an index, or four times that.
static const Node *in_image(Builder *builder, Word address, Word scale) {
    const char *text = scale == 1
                           ? context_printf(builder->context, "($CONSTANTS%+d)", (int32_t)words_in(address))
                           : context_printf(builder->context, "(4*$CONSTANTS%+d)", (int32_t)address);
    return node_new(builder, (Node){.kind = NODE_IMAGE, .value = scale, .name = text}, NULL);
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
    if (access & ACCESS_IS_CONSTANT && is_from_constant(lowering, address))
        place.region = IN_IMAGE;
    else if (access & ACCESS_MAY_BE_CONSTANT)
        place.region = ANYWHERE;
    return place;
}

// Whether the pointer itself lies in or near the object, and so tells which region that is in.
static bool has_valid_pointer(const Place *place) {
    const Terms *terms = &place->terms;
    if (!terms->pointer || !place->lowering->function->module->is_relocated) return false;
    return is_given(place->lowering, terms->pointer) ||
           (!terms->words && !terms->subscript && terms->constant < NEAR);
}

static const Node *read_address(const Place *place) {
    Builder *builder = place->builder;
    const Terms *terms = &place->terms;
    bool splits = has_valid_pointer(place);
    const Node *base = node_new(builder, (Node){.kind = NODE_READ_ADDRESS, .count = 1},
                                splits ? &terms->pointer : &place->address);
    if (!splits) return base;
    base = sum(builder, sum(builder, base, terms->subscript),
               terms->words ? node_with(builder, OP_MUL, terms->words, 4) : NULL);
    return node_with(builder, OP_ADD, base, terms->constant);
}

// The address as four times the index, plus the byte's place in its word. The constants fold later.
static const Node *byte_index(const Place *place) {
    Builder *builder = place->builder;
    Word constant = place->terms.constant;
    if (place->region == ANYWHERE) return read_address(place);
    if (place->region == IN_DATA)
        return node_with(builder, OP_SUB, place->address, 4 * place->lowering->function->program->index_bias);
    return sum(builder, node_with(builder, OP_SUB, place->address, constant), in_image(builder, constant, 4));
}

// Where it can, this shifts only the rest, which may then be done once for many accesses.
static const Node *aligned_index(const Place *place) {
    Builder *builder = place->builder;
    const Terms *terms = &place->terms;
    Word words = words_in(terms->constant), bias = place->lowering->function->program->index_bias;
    if (terms->constant % 4) return word_of(builder, byte_index(place), WORD_PLAIN);
    if (!terms->rest && place->region == IN_IMAGE)
        return sum(builder, terms->words, in_image(builder, terms->constant, 1));
    if (!terms->rest && place->region == IN_DATA)
        return sum(builder, terms->words, node_constant(builder, words - bias));
    if (place->region == IN_IMAGE) return word_of(builder, byte_index(place), WORD_PLAIN);
    bool is_valid = has_valid_pointer(place) && !terms->subscript;
    bool splits = is_valid || (place->region == IN_DATA && terms->rest->kind == NODE_VARIABLE &&
                               (terms->words || !terms->object));
    if (!splits) return word_of(builder, byte_index(place), WORD_PLAIN);
    WordKind kind = place->region == ANYWHERE ? WORD_ANYWHERE : is_valid ? WORD_PLAIN : WORD_SIGNED;
    const Node *index = sum(builder, word_of(builder, terms->rest, kind), terms->words);
    return node_with(builder, OP_ADD, index, kind == WORD_ANYWHERE ? words : words - bias);
}

// Whether the bytes lie at a known place within one word.
static bool is_within_word(const Place *place, Word access) {
    const Terms *terms = &place->terms;
    Word bytes = access & ACCESS_BYTES;
    bool is_known = !terms->rest || terms->rest->bits % 4 == 0;
    return is_known && terms->constant % 4 + bytes <= 4;
}

// A word that claims to be aligned faults if it is not. One that is seen to straddle
// two words of an object is forgiven.
static bool is_whole_word(const Place *place, Word access) {
    const Terms *terms = &place->terms;
    bool is_forgiven = !terms->rest &&
                       (terms->object || terms->in_frame || !place->lowering->function->module->is_relocated);
    return (access & (ACCESS_BYTES | ACCESS_UNALIGNED)) == 4 && !is_forgiven;
}

// The index of the word that holds a place which is_within_word.
static const Node *enclosing_index(Place place) {
    Word excess = place.terms.constant % 4;
    place.terms.constant -= excess;
    place.address = node_with(place.builder, OP_SUB, place.address, excess);
    return aligned_index(&place);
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
    if (is_within_word(place, load->value))
        return node_shift(place->builder, OP_RIGHT, load_word(place, load, enclosing_index(*place)),
                          place->terms.constant % 4 * 8);
    return is_whole_word(place, load->value) ? load_word(place, load, aligned_index(place))
                                             : partial_access(place, load, NULL);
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

static const Node *store_word(const Place *place, const Node *store, const Node *word, const Node *index) {
    Node model = {.kind = OP_ST, .count = 2, .effects = WRITES_MEMORY, .offset = store->offset};
    return node_new(place->builder, model, (const Node *[]){word, index});
}

static const Node *lowered_store(const Place *place, const Node *store) {
    enum { MAX_REPEATED_SIZE = 7 };
    Builder *builder = place->builder;
    Word bits = 8 * (store->value & ACCESS_BYTES), kept = ~(Word)0 >> (32 - bits);
    const Node *word = node_narrowed(builder, store->operand[0], kept);
    bool is_within = is_within_word(place, store->value);
    if (is_whole_word(place, store->value) || (is_within && bits == 32))
        return store_word(place, store, word, aligned_index(place));
    if (is_within && place->address->size <= MAX_REPEATED_SIZE &&
        !program_is_compact(place->lowering->function->program)) {
        const Node *index = enclosing_index(*place), *old = load_word(place, store, index);
        return store_word(place, store, with_part(builder, old, word, place->terms.constant % 4 * 8, bits),
                          index);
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

// Clang computes p + 8 once and keeps it, but within an address the 8 is free. Where both variables have one
// definition, that of p comes first on every path, so p cannot have changed since.
static const Node *displaced(Function *function, const Node *address) {
    if (address->kind == OP_ADD) {
        const Node *a = displaced(function, address->operand[0]),
                   *b = displaced(function, address->operand[1]);
        return a == address->operand[0] && b == address->operand[1]
                   ? address
                   : node_binary(&function->builder, OP_ADD, a, b);
    }
    const Node *value = address->kind == NODE_VARIABLE ? function->variables.at[address->value].value : NULL;
    if (!value || !node_has_constant(value, OP_ADD) || value->operand[0]->kind != NODE_VARIABLE)
        return address;
    return function->variables.at[value->operand[0]->value].definitions == 1 ? value : address;
}

static const Node *with_displacements(Function *function, const Node *node, void *unused) {
    (void)unused;
    if (node->kind != NODE_LOAD && node->kind != NODE_STORE) return node;
    const Node *operands[] = {node->operand[0], NULL};
    operands[node->count - 1] = displaced(function, node->operand[node->count - 1]);
    return operands[node->count - 1] == node->operand[node->count - 1]
               ? node
               : node_new(&function->builder, node_model(node), operands);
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
    count_variables(function);
    rewrite_function(function, with_displacements, NULL);
    find_aligned_pointers(function);
    find_traits(function, &lowering);
    if (function->module->is_relocated && !function->is_unoptimised) {
        count_in_words(&lowering);
        find_traits(function, &lowering);
    }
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
