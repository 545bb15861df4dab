// Which words of the stack hold what the machine code last assigned to each WebAssembly local. This follows
// the opcodes themselves, so a variable stays visible for as long as its word does, and no longer.
#ifndef TOOLCHAIN_WASM_DEBUG_COPIES_H
#define TOOLCHAIN_WASM_DEBUG_COPIES_H

#include "toolchain/wasm/debug/describer.h"

const Copies *copies_find(const Describer *describer, const Assembled *function);

// What is followed: the latest assignment to a local, a parameter as it was passed, or what the instruction
// at an offset assigned when it last ran.
typedef uint32_t Subject;

static inline Subject subject_local(uint32_t local) {
    return local;
}

static inline Subject subject_parameter(uint32_t local) {
    return WASM_MAX_LOCALS + local;
}

static inline Subject subject_assignment(uint32_t offset) {
    return 2 * WASM_MAX_LOCALS + offset;
}

// The lowest position of its low or high word before the opcode at an address, or NO_POSITION. At a CALL it
// also holds while the callee runs.
int copies_position(const Copies *copies, uint32_t address, Subject subject, unsigned word);

#endif
