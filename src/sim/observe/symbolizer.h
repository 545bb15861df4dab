// Finds the label and source line of running code, wherever its image was loaded.
#ifndef SIM_OBSERVE_SYMBOLIZER_H
#define SIM_OBSERVE_SYMBOLIZER_H

#include "sim/machine/io/journal.h"
#include "toolchain/asm/assembler.h"

// All zeros is an atlas that knows only the ROM.
typedef struct Atlas {
    Buffer programs; // of Assembly, owned; their symbols may be NULL
} Atlas;

typedef struct Location {
    const Assembly *program; // NULL in the ROM and in unknown code
    uint32_t address;        // within the program, else ip
    bool in_rom;
    Place place;
} Location;

// Takes over the program, even on failure. Earlier pointers to programs become invalid.
bool atlas_add(Atlas *atlas, Assembly program);
void atlas_free(Atlas *atlas);

static inline size_t atlas_count(const Atlas *atlas) {
    return BUFFER_COUNT(&atlas->programs, Assembly);
}

static inline const Assembly *atlas_program(const Atlas *atlas, size_t number) {
    return (const Assembly *)atlas->programs.data + number;
}

Location atlas_locate(const Atlas *atlas, CodeSite site);

// Whether two threads stand at the same instruction of the same code.
static inline bool code_sites_match(CodeSite a, CodeSite b) {
    return a.ip - 4 * a.lc0 == b.ip - 4 * b.lc0 && a.words[1] == b.words[1];
}

// "loop+3", "ROM+1", or nothing.
void location_append_label(Buffer *text, const Location *location);

// "loop+3 (hello.s:12, ip 0x002b)", or as much of it as is known.
void atlas_append_site(Buffer *text, const Atlas *atlas, CodeSite site);

#endif
