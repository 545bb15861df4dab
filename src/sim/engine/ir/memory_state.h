// What the decoder knows of memory at a point in the block: the stack words and variables that it has seen,
// and which stores it has deferred.
#ifndef SIM_ENGINE_IR_MEMORY_STATE_H
#define SIM_ENGINE_IR_MEMORY_STATE_H

#include "sim/engine/ir/ir.h"

enum { MAX_KNOWN = 2 * MAX_DEFERRED };

typedef struct KnownWord {
    Operand word;
    int32_t address; // in the stack: from sp on entry
    uint8_t region;  // IN_STACK or IN_LOW
    bool deferred;   // memory does not have it yet; only in the stack
} KnownWord;

typedef struct MemoryState {
    Ir *ir;
    int32_t low, high; // the stack words touched so far
    unsigned count, deferred;
    KnownWord known[MAX_KNOWN]; // the most recently used last
} MemoryState;

// Makes the stack span reach this stack position.
void memory_state_reach(MemoryState *state, int32_t position);

Operand memory_state_load(MemoryState *state, Region region, int32_t address);

// Stores at once, unless the word's last store is still deferred.
void memory_state_store(MemoryState *state, Region region, int32_t address, Operand word);

// Defers the store: most are overwritten soon.
void memory_state_push(MemoryState *state, int32_t slot, Operand word);

// Notes a word that memory has, or will have by a store that is deferred.
void memory_state_note(MemoryState *state, Region region, int32_t address, Operand word);

// Emits the oldest deferred stores until no more than MAX_DEFERRED are left.
void memory_state_trim(MemoryState *state);

// Emits the deferred stores from this slot up.
void memory_state_flush(MemoryState *state, int32_t slot);

// For a store to an unknown place from this address up. Nothing there may be deferred.
void memory_state_forget(MemoryState *state, Region region, int32_t address);

// The address after the highest known variable.
uint32_t memory_state_variables_end(const MemoryState *state);

// Adds the exit to the block IR, with the stores that are deferred now, and returns its index.
uint16_t memory_state_exit(const MemoryState *state, Exit exit);

#endif
