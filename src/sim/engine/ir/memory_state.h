// What the decoder knows of memory at a point in the block: the stack words and variables that it has seen,
// and which stores it has deferred.
#ifndef SIM_ENGINE_IR_MEMORY_STATE_H
#define SIM_ENGINE_IR_MEMORY_STATE_H

#include "sim/engine/ir/ir.h"

enum { MAX_KNOWN = 32 };

typedef enum Region { IN_STACK, IN_VARIABLES } Region;

typedef struct KnownWord {
    Region region;
    int32_t address; // in the stack: from sp on entry
    Operand word;
    bool deferred; // memory does not have it yet
} KnownWord;

typedef struct MemoryState {
    Ir *ir;
    int32_t low, high; // the stack words touched so far
    unsigned count;
    KnownWord known[MAX_KNOWN]; // the most recently used last
} MemoryState;

// Makes the stack span reach this stack position.
void memory_state_reach(MemoryState *memory_state, int32_t position);

Operand memory_state_load(MemoryState *memory_state, Region region, int32_t address);
void memory_state_store(MemoryState *memory_state, Region region, int32_t address, Operand word);

// Like memory_state_store on the stack, but the store is put off: most are overwritten soon.
void memory_state_push(MemoryState *memory_state, int32_t slot, Operand word);

// Notes a word that memory has, or will have by a store that is deferred.
void memory_state_note(MemoryState *memory_state, Region region, int32_t address, Operand word);

// Emits the oldest deferred stores until no more than `left` are deferred.
void memory_state_flush(MemoryState *memory_state, unsigned left);

// For a store to an unknown address. Nothing may be deferred in the region.
void memory_state_forget(MemoryState *memory_state, Region region);

// The address after the highest known variable.
uint32_t memory_state_variables_end(const MemoryState *memory_state);

// Adds the exit to the block IR, with the stores that are deferred now, and returns its index.
uint16_t memory_state_exit(const MemoryState *memory_state, Exit exit);

#endif
