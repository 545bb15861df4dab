#include "sim/observe/symbols/symbolizer.h"

#include <stdatomic.h>

#include "isa/debug_info.h"

typedef _Atomic(StackMap *) LazyMap;

bool symbolizer_add(Symbolizer *symbolizer, Assembly program) {
    if (buffer_reserve(&symbolizer->maps, sizeof(LazyMap)) &&
        buffer_append(&symbolizer->programs, &program, sizeof program)) {
        atomic_init((LazyMap *)buffer_extend(&symbolizer->maps, sizeof(LazyMap)), NULL);
        return true;
    }
    assembly_free(&program);
    return false;
}

void symbolizer_free(Symbolizer *symbolizer) {
    for (size_t i = 0; i < symbolizer_count(symbolizer); i++) {
        assembly_free((Assembly *)symbolizer->programs.data + i);
        stack_map_free(((LazyMap *)symbolizer->maps.data)[i]);
    }
    buffer_free(&symbolizer->programs);
    buffer_free(&symbolizer->maps);
}

const StackMap *symbolizer_stack_map(const Symbolizer *symbolizer, const Assembly *program) {
    LazyMap *lazy = (LazyMap *)symbolizer->maps.data + (program - symbolizer_program(symbolizer, 0));
    StackMap *first = atomic_load(lazy);
    if (first) return first;
    StackMap *own = stack_map_create(&program->image, program->symbols);
    if (atomic_compare_exchange_strong(lazy, &first, own)) return own;
    stack_map_free(own);
    return first;
}

// How well the code at the site fits this address of the image. The word itself counts most.
static unsigned likeness(const Image *image, uint32_t address, const CodeSite *site) {
    if (address / 4 >= image->count) return 0;
    unsigned score = 0;
    for (uint32_t i = 0, word = address / 4 - 1; i < SITE_WORDS; i++, word++)
        if (word < image->count && image->words[word] == site->words[i]) score += i == 1 ? 3 : 1;
    return score;
}

// A thread runs an image where the ROM put it, as a copy at its lc0, or where C's start-up has moved it from
// there. The code itself tells which.
Location symbolizer_locate(const Symbolizer *symbolizer, CodeSite site) {
    Location location = {.address = site.ip, .in_rom = site.ip / 4 - ROM_START < MEMORY_WORDS - ROM_START};
    unsigned best = 1; // one neighbouring word could fit by chance
    for (size_t number = 0; number < symbolizer_count(symbolizer) && !location.in_rom; number++) {
        const Assembly *program = symbolizer_program(symbolizer, number);
        const uint32_t addresses[] = {site.ip, site.ip - 4 * site.lc0, site.ip - 4 * (site.lc0 + site.moved)};
        for (size_t i = 0; i < COUNT_OF(addresses); i++) {
            unsigned score = likeness(&program->image, addresses[i], &site);
            if (score <= best) continue;
            best = score;
            location.program = program;
            location.address = addresses[i];
        }
    }
    if (location.program) location.place = symbols_place(location.program->symbols, location.address);
    return location;
}

void location_append_label(Buffer *text, const Location *location) {
    const char *name = location->in_rom ? "ROM" : location->place.function;
    uint32_t offset =
        location->address - (location->in_rom ? 4 * ROM_START : location->place.function_address);
    if (name) buffer_printf(text, "%s", name);
    if (name && offset) buffer_printf(text, "+%u", offset);
}

void symbolizer_append_site(Buffer *text, const Symbolizer *symbolizer, CodeSite site) {
    Location location = symbolizer_locate(symbolizer, site);
    size_t before = text->size;
    const Symbols *symbols = location.program ? location.program->symbols : NULL;
    const DebugScope *routine =
        debug_scope(symbols, debug_routine_of(symbols, debug_scope_at(symbols, location.address)));
    if (routine && routine->kind == SCOPE_INLINED)
        buffer_printf(text, "%s", routine->name);
    else
        location_append_label(text, &location);
    bool labelled = text->size > before, has_line = location.place.file && location.place.line;
    if (labelled) buffer_printf(text, " (");
    if (has_line)
        buffer_printf(text, "%s:%u%s", location.place.file, location.place.line, labelled ? ", " : " (");
    buffer_printf(text, "ip 0x%04x%s", site.ip, labelled || has_line ? ")" : "");
}
