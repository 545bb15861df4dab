// The portable way to run blocks: each operation becomes a step that names the C function which does it.
#ifndef ENGINE_INTERPRET_H
#define ENGINE_INTERPRET_H

#include "engine/draft.h"
#include "support/buffer.h"

// Appends the steps for a block's `entry`. They may be moved.
void interpret_prepare(const Draft *draft, Buffer *steps);

// Runs the block, if it fits, and those that follow it in the frame's table.
Halt interpret_blocks(Frame *frame, const Block *block);

#endif
