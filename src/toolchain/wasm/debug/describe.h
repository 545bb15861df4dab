// From DWARF, which speaks of WebAssembly, to debug information that speaks of the image.
//
// An optimised variable is found in three steps. DWARF names a WebAssembly local (locations.c). The
// WebAssembly tells which value that local has, and which others hold it too (values.c). The machine code
// tells which word of the stack still has what was last assigned to such a local (copies.c). If a step has no
// answer, the variable is optimised out.
#ifndef TOOLCHAIN_WASM_DEBUG_DESCRIBE_H
#define TOOLCHAIN_WASM_DEBUG_DESCRIBE_H

#include "isa/symbols.h"
#include "toolchain/wasm/program.h"

// The symbols that the program's assembly gives, with its debug information added; NULL if it has none.
Symbols *describe_program(Program *program);

#endif
