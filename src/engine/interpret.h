// The portable way to run blocks.
#ifndef ENGINE_INTERPRET_H
#define ENGINE_INTERPRET_H

#include "engine/draft.h"
#include "support/buffer.h"

// Fills an empty buffer with the steps that are to follow the block in memory.
void interpret_prepare(const Draft *draft, Buffer *steps);

Gate interpret_blocks;

#endif
