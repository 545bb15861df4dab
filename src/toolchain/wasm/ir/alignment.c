// A pointer through which a word has been accessed is a multiple of 4, or that access would have faulted. So
// the bytes and halves near it lie at known places in their words.
#include "toolchain/wasm/ir/function.h"

// The variable p if the node accesses p + constant, else NULL.
static const Node *pointer_of(const Node *access) {
    if (access->kind != NODE_LOAD && access->kind != NODE_STORE) return NULL;
    const Node *address = access->operand[access->count - 1];
    if (node_has_constant(address, OP_ADD)) address = address->operand[0];
    return address->kind == NODE_VARIABLE ? address : NULL;
}

static Word displacement_of(const Node *access) {
    const Node *address = access->operand[access->count - 1];
    return address->count ? node_last_value(address) : 0;
}

static void note_word_access(const Node *node, void *aligned) {
    const Node *pointer = pointer_of(node);
    if (pointer && (node->value & (ACCESS_BYTES | ACCESS_UNALIGNED)) == 4 && displacement_of(node) % 4 == 0)
        set_add(aligned, pointer->value);
}

static void step(uint64_t *aligned, const Statement *statement) {
    visit_tree(statement->tree, note_word_access, aligned);
    if (statement->target != NO_VARIABLE) set_remove(aligned, statement->target);
}

static const Node *with_alignment(Function *function, const Node *node, void *aligned) {
    const Node *pointer = pointer_of(node);
    if (!pointer || (node->value & ACCESS_BYTES) == 4 || !set_has(aligned, pointer->value)) return node;
    Node model = node_model(pointer);
    model.bits &= ~(Word)3;
    const Node *operands[] = {node->operand[0], NULL};
    operands[node->count - 1] = node_with(&function->builder, OP_ADD,
                                          node_new(&function->builder, model, NULL), displacement_of(node));
    return node_new(&function->builder, node_model(node), operands);
}

// For each block, the variables that are aligned on every path to it.
static uint64_t *find_entry_sets(const Function *function, uint64_t *aligned) {
    size_t words = set_words(function), bytes = words * sizeof *aligned;
    uint64_t *sets = NEW(function->builder.context, uint64_t, words * function->blocks.count);
    memset(sets + words, 255, bytes * (function->blocks.count - 1));
    for (uint64_t lost = 1; lost;) {
        lost = 0;
        EACH(block, function->blocks) {
            memcpy(aligned, sets + words * (*block)->index, bytes);
            EACH(statement, (*block)->statements) step(aligned, statement);
            EACH(successor, (*block)->successors) {
                uint64_t *set = sets + words * (*successor)->index;
                for (size_t i = 0; i < words; i++) {
                    lost |= set[i] & ~aligned[i];
                    set[i] &= aligned[i];
                }
            }
        }
    }
    return sets;
}

static void find_part(const Node *node, void *found) {
    *(bool *)found |= pointer_of(node) && (node->value & ACCESS_BYTES) < 4;
}

void find_aligned_pointers(Function *function) {
    bool has_parts = false;
    visit_function(function, find_part, &has_parts);
    if (!has_parts || function->calls_setjmp) return;
    size_t words = set_words(function);
    uint64_t *aligned = NEW(function->builder.context, uint64_t, words),
             *sets = find_entry_sets(function, aligned);
    EACH(block, function->blocks) {
        memcpy(aligned, sets + words * (*block)->index, words * sizeof *aligned);
        EACH(statement, (*block)->statements) {
            visit_tree(statement->tree, note_word_access, aligned);
            statement->tree = rewrite_tree(function, statement->tree, with_alignment, aligned);
            step(aligned, statement);
        }
    }
}
