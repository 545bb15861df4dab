// Numbers every instruction of every image, wherever copies of it run, and knows the function of each. Once
// made it does not change, so all host threads share one.
#ifndef SIM_OBSERVE_SYMBOLS_CODE_INDEX_H
#define SIM_OBSERVE_SYMBOLS_CODE_INDEX_H

#include "sim/machine/processor.h"
#include "sim/observe/symbols/symbolizer.h"

// The address within an image, plus CODE_IDS_PER_IMAGE times its number from 1. Below that, the ip of unknown
// code or of the ROM.
typedef uint32_t CodeId;
enum { CODE_IDS_PER_IMAGE = 4 * MEMORY_WORDS, ROM_CODE_ID = 4 * ROM_START };
#define NO_CODE_ID UINT32_MAX

typedef enum RegionKind {
    REGION_UNLABELLED,
    REGION_FUNCTION,
    REGION_MPI_CALL,
    REGION_MPI_FINALIZE
} RegionKind;

// A function, the ROM, or a run of code without labels.
typedef struct CodeRegion {
    CodeId first;
    uint16_t last;      // an address within the image
    uint8_t kind;       // a RegionKind
    bool jumps_to_copy; // of this one instruction: it goes on at the next, in a copy of the image
} CodeRegion;

typedef struct CodeIndex {
    const Symbolizer *symbolizer;
    uint32_t count;
    CodeRegion *regions; // by code id
    bool has_mpi;        // some function is named MPI_...
} CodeIndex;

bool code_index_init(CodeIndex *code_index, const Symbolizer *symbolizer);
void code_index_free(CodeIndex *code_index);

// Where in a unit the image lies that a thread runs. All zeros is none.
typedef struct Mapping {
    uint32_t first_ip, length; // in opcodes
    CodeId first_id;
} Mapping;

// The image that the unit's memory resembles most around and beyond `ip`, at one of the places that
// symbolizer_locate knows.
Mapping code_index_map(const CodeIndex *code_index, const Unit *unit, uint32_t ip, uint32_t lc0);

// The same image, that many opcodes further on.
Mapping code_index_move(const CodeIndex *code_index, Mapping mapping, uint32_t distance);

// Whether the mapping has this ip, and its image the same word there as the unit.
bool code_index_confirms(const CodeIndex *code_index, Mapping mapping, const Unit *unit, uint32_t ip);

static inline bool mapping_has(Mapping mapping, uint32_t ip) {
    return ip - mapping.first_ip < mapping.length; // an ip below the first wraps round to a large number
}

static inline CodeId mapping_code_id(Mapping mapping, uint32_t ip) {
    return mapping_has(mapping, ip) ? mapping.first_id + (ip - mapping.first_ip) : ip % CODE_IDS_PER_IMAGE;
}

Location code_index_locate(const CodeIndex *code_index, CodeId code_id);

static inline bool code_id_is_in_rom(CodeId code_id) {
    return code_id >= ROM_CODE_ID && code_id < CODE_IDS_PER_IMAGE;
}

// The name of the function that begins at the code id, made up if it has no label.
void code_index_append_function(Buffer *text, const CodeIndex *code_index, CodeId entry);

// The first source line of that function, if it has one.
Place code_index_function_place(const CodeIndex *code_index, CodeId entry);

#endif
