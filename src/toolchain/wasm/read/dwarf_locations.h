// DWARF's location expressions and lists of them. libdw cannot decode these, as it lacks DW_OP_WASM_location.
#ifndef TOOLCHAIN_WASM_READ_DWARF_LOCATIONS_H
#define TOOLCHAIN_WASM_READ_DWARF_LOCATIONS_H

#include "toolchain/wasm/read/dwarf_file.h"

typedef enum WasmBase { WASM_BASE_NONE, WASM_BASE_CONSTANT, WASM_BASE_LOCAL, WASM_BASE_FRAME } WasmBase;

#define WHOLE_VARIABLE UINT32_MAX

// As a DebugPiece, but in WebAssembly's terms.
typedef struct WasmPiece {
    uint32_t start, end; // offsets in the file; both 0 if it holds throughout the variable's scope
    uint32_t next_start; // of the list's next entry, even if that was left out; 0 if there is none
    uint32_t offset, size;
    WasmBase base;
    uint32_t local;
    uint64_t addend;
    uint32_t loads;
} WasmPiece;

typedef LIST(WasmPiece) WasmPieces;

// Leaves out the pieces that are computed in other ways, and those on WebAssembly's operand stack.
WasmPieces dwarf_read_location(Context *context, const WasmModule *module, Dwarf_Die *die, unsigned name);

#endif
