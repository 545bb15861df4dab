// An image to source that assembles to the same header, start position and words.
#ifndef TOOLCHAIN_ASM_DISASSEMBLER_H
#define TOOLCHAIN_ASM_DISASSEMBLER_H

#include "isa/symbols.h"

// `symbols` may be NULL; labels are made up for the jump targets that have none. Fails only for want of
// memory.
bool disassemble(const Image *image, const Symbols *symbols, Buffer *source);

#endif
