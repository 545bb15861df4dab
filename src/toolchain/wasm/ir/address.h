// C addresses count bytes, the machine's count words. A variable's byte at address p lies in the word at
// index p / 4 - index_bias. Constants have negative addresses, and lie in the image.
#ifndef TOOLCHAIN_WASM_IR_ADDRESS_H
#define TOOLCHAIN_WASM_IR_ADDRESS_H

#include "toolchain/wasm/program.h"

// What all the definitions of a variable have in common.
typedef struct Traits {
    bool large;    // may come from more than sums and products of small numbers
    bool computed; // may be other than a parameter, a loaded word or a result
    bool stray;    // may come from other than the address of a constant
} Traits;

typedef struct Lowering {
    Function *function;
    Traits *traits;
    uint32_t variable_count; // that have traits
    const Node *frame_index, *frame_address;
    bool in_loop;
} Lowering;

// An address as rest + 4 * words + constant. Either tree may be NULL.
typedef struct Terms {
    const Node *rest, *words;
    const Node *subscript; // the small terms of the rest, or NULL
    const Node *pointer;   // its only other term, if nothing else can be the pointer; or NULL
    Word constant;
    const DataObject *object; // whose address is part of the constant, or NULL
    bool in_frame;
} Terms;

// Rounded down.
static inline Word words_in(Word bytes) {
    return (Word)((int32_t)(bytes & ~(Word)3) / 4);
}

// address.c
bool is_small(const Lowering *lowering, const Node *node);

// Whether a tree is four times a small number, and that number.
bool is_whole_words(const Lowering *lowering, const Node *node);
const Node *whole_words(const Lowering *lowering, const Node *node);

Terms address_terms(const Lowering *lowering, const Node *address);

// word_variables.c
void count_in_words(const Lowering *lowering);

// kept_index.c: a pointer that is followed more often than it changes keeps its word's index beside it.
void keep_indices(Lowering *lowering);

#endif
