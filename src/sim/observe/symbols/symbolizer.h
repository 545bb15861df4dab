// Finds the label and source line of running code, wherever its image was loaded.
#ifndef SIM_OBSERVE_SYMBOLS_SYMBOLIZER_H
#define SIM_OBSERVE_SYMBOLS_SYMBOLIZER_H

#include "isa/stack_map.h"
#include "sim/machine/io/journal.h"
#include "toolchain/asm/assembler.h"

// All zeros is a symbolizer that knows only the ROM.
typedef struct Symbolizer {
    Buffer programs; // of Assembly, owned; their symbols may be NULL
    Buffer maps;     // of _Atomic(StackMap *), one for each program; NULL until it is needed
} Symbolizer;

typedef struct Location {
    const Assembly *program; // NULL in the ROM and in unknown code
    uint32_t address;        // within the program, else ip
    bool in_rom;
    Place place;
} Location;

// Takes over the program, even on failure. Earlier pointers to programs become invalid.
bool symbolizer_add(Symbolizer *symbolizer, Assembly program);
void symbolizer_free(Symbolizer *symbolizer);

static inline size_t symbolizer_count(const Symbolizer *symbolizer) {
    return BUFFER_COUNT(&symbolizer->programs, Assembly);
}

static inline const Assembly *symbolizer_program(const Symbolizer *symbolizer, size_t number) {
    return (const Assembly *)symbolizer->programs.data + number;
}

Location symbolizer_locate(const Symbolizer *symbolizer, CodeSite site);

// Of one of the symbolizer's programs; NULL if memory runs out. Several host threads may ask at once.
const StackMap *symbolizer_stack_map(const Symbolizer *symbolizer, const Assembly *program);

// Whether two threads stand at the same instruction of the same code.
static inline bool code_sites_match(CodeSite a, CodeSite b) {
    return a.ip - 4 * a.lc0 == b.ip - 4 * b.lc0 && a.words[1] == b.words[1];
}

// "loop+3", "ROM+1", or nothing.
void location_append_label(Buffer *text, const Location *location);

// "loop+3 (hello.s:12, ip 0x002b)", or as much of it as is known. An inlined function has no offset.
void symbolizer_append_site(Buffer *text, const Symbolizer *symbolizer, CodeSite site);

#endif
