// The section "linking", which object files have, and modules that were linked with --emit-relocs.
#ifndef TOOLCHAIN_WASM_READ_LINKING_H
#define TOOLCHAIN_WASM_READ_LINKING_H

#include "toolchain/wasm/read/reader.h"

enum { SYMBOL_FUNCTION = 0, SYMBOL_DATA = 1, SYMBOL_SECTION = 3 };
enum {
    SYMBOL_WEAK = 0x01,
    SYMBOL_LOCAL = 0x02,
    SYMBOL_UNDEFINED = 0x10,
    SYMBOL_NAMED = 0x40,
    SYMBOL_ABSOLUTE = 0x200
};

typedef struct LinkSymbol {
    uint8_t kind;
    uint32_t flags, flags_offset;   // the latter in the file
    const char *name;               // NULL for a section or a plain import
    uint32_t segment, offset, size; // of defined data
} LinkSymbol;

typedef struct LinkSegment {
    const char *name;
    uint32_t alignment; // its logarithm
} LinkSegment;

typedef struct Linking {
    LIST(LinkSymbol) symbols;
    LIST(LinkSegment) segments;
} Linking;

Linking linking_read(Reader section);

#endif
