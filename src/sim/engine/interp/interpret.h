// The portable way to run blocks.
#ifndef SIM_ENGINE_INTERP_INTERPRET_H
#define SIM_ENGINE_INTERP_INTERPRET_H

#include "sim/engine/ir/ir.h"
#include "support/buffer.h"

// Fills an empty buffer with the threaded code that is to follow the block in memory.
void interpret_prepare(const Ir *ir, Buffer *ops);

Trampoline interpret_blocks;

#endif
