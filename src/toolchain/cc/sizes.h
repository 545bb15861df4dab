// Where a program's memory goes.
#ifndef TOOLCHAIN_CC_SIZES_H
#define TOOLCHAIN_CC_SIZES_H

#include "toolchain/asm/assembler.h"
#include "toolchain/wasm/translate.h"

enum { UNIT_BYTES = 4 * ROM_START };

// The bytes that the image and one process take together.
uint64_t sizes_total(const Translation *translation, const Assembly *assembly);

// Appends lines with the totals and the largest functions, data and frames.
void sizes_describe(const Translation *translation, const Assembly *assembly, Buffer *text);

#endif
