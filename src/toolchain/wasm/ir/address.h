// C addresses count bytes, the machine's count words. A variable's byte at address p lies in the word at
// index p / 4 - index_bias. Constants have negative addresses, and lie in the image.
#ifndef TOOLCHAIN_WASM_IR_ADDRESS_H
#define TOOLCHAIN_WASM_IR_ADDRESS_H

#include "toolchain/wasm/program.h"

// What all the definitions of a variable have in common.
typedef struct Traits {
    bool large;    // may come from more than sums and products of small numbers
    bool computed; // may be other than a parameter, a loaded word or a result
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
    Word constant;
    const DataObject *object; // whose address is part of the constant, or NULL
    bool in_frame;
} Terms;

// address.c
Terms address_terms(const Lowering *lowering, const Node *address);

// The index for LDC of the word at a constant's address; `terms` has no rest.
const Node *constant_index(Builder *builder, const Terms *terms);

// kept_index.c: a pointer that is followed more often than it changes keeps its word's index beside it.
void keep_indices(Lowering *lowering);

#endif
