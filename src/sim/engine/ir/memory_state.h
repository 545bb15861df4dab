// What the decoder knows of memory at a point in the block: the stack words and variables that it has seen,
// and which stores it still owes.
#ifndef SIM_ENGINE_IR_MEMORY_STATE_H
#define SIM_ENGINE_IR_MEMORY_STATE_H

#include "sim/engine/ir/ir.h"

enum { MAX_KNOWN = 32 };

typedef enum Region { IN_STACK, IN_VARIABLES } Region;

typedef struct Known {
    Region region;
    int32_t address; // in the stack: from sp on entry
    Operand word;
    bool owed; // memory does not have it yet
} Known;

typedef struct Shadow {
    Draft *draft;
    int32_t low, high; // the stack words touched so far
    unsigned count;
    Known known[MAX_KNOWN]; // the most recently used last
} Shadow;

// Makes the window reach this stack position.
void shadow_reach(Shadow *shadow, int32_t position);

Operand shadow_load(Shadow *shadow, Region region, int32_t address);
void shadow_store(Shadow *shadow, Region region, int32_t address, Operand word);

// Like shadow_store on the stack, but the store is put off: most are overwritten soon.
void shadow_push(Shadow *shadow, int32_t slot, Operand word);

// Notes a word that memory has, or will have by a store that is still owed.
void shadow_learn(Shadow *shadow, Region region, int32_t address, Operand word);

// Pays the oldest stores until no more than `left` are owed.
void shadow_settle(Shadow *shadow, unsigned left);

// For a store to an unknown address. Nothing may be owed in the region.
void shadow_forget(Shadow *shadow, Region region);

// The address after the highest known variable.
uint32_t shadow_variables_end(const Shadow *shadow);

// Adds the exit to the draft, with the stores that are owed now, and returns its index.
uint16_t shadow_exit(const Shadow *shadow, Exit exit);

#endif
