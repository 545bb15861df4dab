#include "sim/observe/code_index.h"

#include <stdlib.h>

enum { CACHE_ENTRIES = 1 << 16, LONGEST_PROLOGUE = 256 };

typedef struct KnownSite {
    CodeSite site;
    CodeId code_id;
} KnownSite;

bool code_index_init(CodeIndex *code_index, const Symbolizer *symbolizer) {
    *code_index = (CodeIndex){symbolizer, (uint32_t)(symbolizer_count(symbolizer) + 1) * CODE_IDS_PER_IMAGE,
                              calloc(CACHE_ENTRIES, sizeof(KnownSite))};
    return code_index->cache != NULL;
}

void code_index_free(CodeIndex *code_index) {
    free(code_index->cache);
}

static CodeId look_up(const Symbolizer *symbolizer, CodeSite site) {
    Location location = symbolizer_locate(symbolizer, site);
    if (!location.program) return site.ip;
    return (CodeId)(location.program - symbolizer_program(symbolizer, 0) + 1) * CODE_IDS_PER_IMAGE +
           location.address;
}

// At the ends of memory a site lacks a neighbouring word, and is looked up the slow way.
static bool is_known(const KnownSite *known, const Unit *unit, uint32_t ip, uint32_t lc0) {
    uint32_t word = ip / 4;
    return known->site.ip == ip && known->site.lc0 == lc0 && word - 1 < MEMORY_WORDS - 2 &&
           known->site.words[0] == unit_load(unit, word - 1) &&
           known->site.words[1] == unit_load(unit, word) && known->site.words[2] == unit_load(unit, word + 1);
}

CodeId code_index_find(CodeIndex *code_index, const Processor *processor, const Thread *thread, uint32_t ip) {
    const Unit *unit = processor_unit_of(processor, thread);
    KnownSite *known =
        &code_index->cache[(ip + (unit_load(unit, ip / 4) * 0x9E3779B1u >> 16)) % CACHE_ENTRIES];
    if (is_known(known, unit, ip, thread->lc0)) return known->code_id;
    known->site = unit_code_site(unit, ip, thread->lc0);
    return known->code_id = look_up(code_index->symbolizer, known->site);
}

Location code_index_locate(const CodeIndex *code_index, CodeId code_id) {
    Location location = {.address = code_id % CODE_IDS_PER_IMAGE, .in_rom = code_id_is_in_rom(code_id)};
    if (code_id < CODE_IDS_PER_IMAGE) return location;
    location.program = symbolizer_program(code_index->symbolizer, code_id / CODE_IDS_PER_IMAGE - 1);
    location.place = symbols_place(location.program->symbols, location.address);
    return location;
}

void code_index_append_function(Buffer *text, const CodeIndex *code_index, CodeId entry) {
    Location location = code_index_locate(code_index, entry);
    if (location.in_rom || location.place.function)
        buffer_printf(text, "%s", location.in_rom ? "boot ROM" : location.place.function);
    else
        buffer_printf(text, "%scode at 0x%04x", location.program ? "" : "unknown ", location.address);
    if (!location.place.function && entry >= 2 * CODE_IDS_PER_IMAGE)
        buffer_printf(text, " of image %u", entry / CODE_IDS_PER_IMAGE);
}

Place code_index_function_place(const CodeIndex *code_index, CodeId entry) {
    Place first = code_index_locate(code_index, entry).place;
    for (CodeId code_id = entry; code_id < entry + LONGEST_PROLOGUE && code_id < code_index->count;
         code_id++) {
        Place place = code_index_locate(code_index, code_id).place;
        if (place.function != first.function) break;
        if (place.file) return place;
    }
    return first;
}
