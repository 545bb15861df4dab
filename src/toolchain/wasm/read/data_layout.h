// Where static data goes. The linker lays out constants, then variables, from FIRST_STATIC_ADDRESS up.
// Constants move below address 0. Variables are sorted: first those that the code names most often for their
// size, since the lowest indices take one opcode, and last the large ones, whose pages a host then need not
// touch.
#ifndef TOOLCHAIN_WASM_READ_DATA_LAYOUT_H
#define TOOLCHAIN_WASM_READ_DATA_LAYOUT_H

#include "toolchain/wasm/read/linking.h"
#include "toolchain/wasm/read/module.h"

// Bytes that move together: a variable with its aliases, or all the constants, or a section of the program's
// own.
typedef struct Piece {
    uint32_t linked, size, alignment;
    uint32_t address;  // its final one
    uint32_t mentions; // in the code
    bool is_constant, is_own_section, is_near;
    const WasmSegment *segment; // with its initial value, or NULL
} Piece;

typedef struct DataLayout {
    LIST(Piece) pieces; // by linked address
    uint32_t end;       // the final address after the last variable
} DataLayout;

DataLayout layout_find_pieces(const WasmModule *module, const Linking *linking);

// The last piece that begins at or below the linked address, or NULL.
Piece *layout_piece_at(const DataLayout *layout, uint32_t linked);

// Sets the addresses, once the mentions are counted, and replaces the module's segments.
void layout_place(DataLayout *layout, WasmModule *module);

#endif
