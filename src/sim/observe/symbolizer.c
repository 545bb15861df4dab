#include "sim/observe/symbolizer.h"

bool symbolizer_add(Symbolizer *symbolizer, Assembly program) {
    if (buffer_append(&symbolizer->programs, &program, sizeof program)) return true;
    assembly_free(&program);
    return false;
}

void symbolizer_free(Symbolizer *symbolizer) {
    for (size_t i = 0; i < symbolizer_count(symbolizer); i++)
        assembly_free((Assembly *)symbolizer->programs.data + i);
    buffer_free(&symbolizer->programs);
}

// How well the code at the site fits this address of the image. The word itself counts most.
static unsigned likeness(const Image *image, uint32_t address, const CodeSite *site) {
    if (address / 4 >= image->count) return 0;
    unsigned score = 0;
    for (uint32_t i = 0, word = address / 4 - 1; i < SITE_WORDS; i++, word++)
        if (word < image->count && image->words[word] == site->words[i]) score += i == 1 ? 3 : 1;
    return score;
}

// A thread runs an image either where the ROM put it, or as a copy at its lc0; the code itself tells which.
Location symbolizer_locate(const Symbolizer *symbolizer, CodeSite site) {
    Location location = {.address = site.ip, .in_rom = site.ip / 4 - ROM_START < MEMORY_WORDS - ROM_START};
    unsigned best = 1; // one neighbouring word could fit by chance
    for (size_t number = 0; number < symbolizer_count(symbolizer) && !location.in_rom; number++) {
        const Assembly *program = symbolizer_program(symbolizer, number);
        const uint32_t addresses[] = {site.ip, site.ip - 4 * site.lc0};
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
    location_append_label(text, &location);
    bool labelled = text->size > before, has_line = location.place.file && location.place.line;
    if (labelled) buffer_printf(text, " (");
    if (has_line)
        buffer_printf(text, "%s:%u%s", location.place.file, location.place.line, labelled ? ", " : " (");
    buffer_printf(text, "ip 0x%04x%s", site.ip, labelled || has_line ? ")" : "");
}
