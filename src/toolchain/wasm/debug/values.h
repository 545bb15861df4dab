// Which value each WebAssembly local of a function holds at each instruction. Two locals that hold the same
// LocalValue are equal there, and a local that holds one at two places of a straight run has not changed.
#ifndef TOOLCHAIN_WASM_DEBUG_VALUES_H
#define TOOLCHAIN_WASM_DEBUG_VALUES_H

#include "toolchain/wasm/debug/copies.h"

typedef struct LocalValue {
    bool is_constant, is_parameter;
    Subject origin;         // that has made it; 0 if it depends on the way to a label
    uint64_t bits;          // of a constant, else 0
    LIST(uint32_t) holders; // the locals that hold it anywhere
} LocalValue;

typedef struct LocalState {
    LocalValue *value; // NULL until something has been assigned
    // Every assignment that it may come from is in the machine code too, with a LocalWrite.
    bool is_followed;
} LocalState;

const Values *values_find(Context *context, const Compiled *compiled);

// Before the instruction at this offset in the file. There need not be such a local.
LocalState values_at(const Values *values, uint32_t local, uint32_t offset);

// The first offset from this one on at which the local has been assigned, or else the function's end.
uint32_t values_first_assigned(const Values *values, uint32_t local, uint32_t offset);

#endif
