// The inside of Symbols, shared by its queries and its file format.
#ifndef ISA_SYMBOL_TABLE_H
#define ISA_SYMBOL_TABLE_H

#include "isa/debug_info.h"
#include "support/intern.h"

typedef struct SymbolRow {
    uint32_t address; // of a variable: its index
    uint32_t text;    // in `strings`: a name, a note, or a line's file; of a call: its words of arguments
    uint32_t detail;  // of a line: its number; of a label: the row of its function, or NO_NAME;
                      // of a call: its words of results; of a jump: a target
} SymbolRow;

struct Symbols {
    uint32_t size, directory;
    InternTable strings;
    Buffer labels, lines, notes; // of SymbolRow, by address
    Buffer variables;            // of SymbolRow
    Buffer calls, jumps;         // of SymbolRow, by address
    Buffer debug[DEBUG_TABLE_COUNT];
};

// The number of a copy among the strings, or NO_NAME. No string keeps a control character: that would break a
// line of the file, or a terminal.
uint32_t symbols_intern(Symbols *symbols, const char *text);

// debug_info_file.c
void debug_encode(const Symbols *symbols, Buffer *text);
DebugTable debug_table_named(const char *kind); // DEBUG_TABLE_COUNT if there is none
bool debug_decode_record(Symbols *symbols, DebugTable table, char *fields);

static inline const SymbolRow *symbol_row(const Buffer *rows, size_t index) {
    return (const SymbolRow *)rows->data + index;
}

#endif
