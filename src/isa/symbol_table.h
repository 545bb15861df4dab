// The inside of Symbols, shared by its queries and its file format.
#ifndef ISA_SYMBOL_TABLE_H
#define ISA_SYMBOL_TABLE_H

#include "isa/symbols.h"
#include "support/intern.h"

typedef struct SymbolRow {
    uint32_t address; // of a variable: its index
    uint32_t text;    // in `strings`: a name, a note, or a line's file
    uint32_t detail;  // of a line: its number; of a label: the row of its function, or NO_NAME
} SymbolRow;

struct Symbols {
    uint32_t size, directory;
    InternTable strings;
    Buffer labels, lines, notes; // of SymbolRow, by address
    Buffer variables;            // of SymbolRow
};

static inline const SymbolRow *symbol_row(const Buffer *rows, size_t index) {
    return (const SymbolRow *)rows->data + index;
}

#endif
