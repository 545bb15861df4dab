// Numbers every instruction of every image, wherever copies of it run, quickly enough to ask on each turn.
#ifndef SIM_OBSERVE_CODE_INDEX_H
#define SIM_OBSERVE_CODE_INDEX_H

#include "sim/machine/processor.h"
#include "sim/observe/symbolizer.h"

// The address within an image, plus CODE_IDS_PER_IMAGE times its number from 1. Below that, the ip of unknown
// code or of the ROM.
typedef uint32_t CodeId;
enum { CODE_IDS_PER_IMAGE = 4 * MEMORY_WORDS, ROM_CODE_ID = 4 * ROM_START };

typedef struct CodeIndex {
    const Symbolizer *symbolizer;
    uint32_t count;
    struct KnownSite *cache;
} CodeIndex;

bool code_index_init(CodeIndex *code_index, const Symbolizer *symbolizer);
void code_index_free(CodeIndex *code_index);

// The thread must have fetched from that ip.
CodeId code_index_find(CodeIndex *code_index, const Processor *processor, const Thread *thread, uint32_t ip);

Location code_index_locate(const CodeIndex *code_index, CodeId code_id);

static inline bool code_id_is_in_rom(CodeId code_id) {
    return code_id >= ROM_CODE_ID && code_id < CODE_IDS_PER_IMAGE;
}

// The name of the function that begins at the code id, made up if it has no label.
void code_index_append_function(Buffer *text, const CodeIndex *code_index, CodeId entry);

// The first source line of that function, if it has one.
Place code_index_function_place(const CodeIndex *code_index, CodeId entry);

#endif
