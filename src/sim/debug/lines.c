#include "sim/debug/lines.h"

#include <string.h>

#include "isa/opcodes.h"
#include "support/file.h"

enum { LONGEST_GAP = 32 }; // opcodes within a line that belong to none, or to others

void location_append_nearest(Buffer *text, const Location *location) {
    const Place *place = &location->place;
    if (place->label && place->label_address == location->address &&
        place->function_address != location->address)
        buffer_printf(text, "%s", place->label);
    else
        location_append_label(text, location);
}

bool place_is_assembly(const Place *place) {
    return place->line && file_has_suffix(place->file, ".s");
}

bool program_has_lines(const Assembly *program) {
    uint32_t line = 1, address;
    return program && symbols_find_line(program->symbols, NULL, &line, &address);
}

static bool is_line(Place place, const char *file, uint32_t line) {
    return place.line && place.line == line && strcmp(place.file, file) == 0;
}

bool lines_differ(const Location *from, const Location *to) {
    if (!to->place.line) return false;
    Place place = from->place;
    for (uint32_t back = 1; !place.line && from->program && back <= LONGEST_GAP; back++) {
        if (from->address < from->place.function_address + back) break;
        place = symbols_place(from->program->symbols, from->address - back);
    }
    return !is_line(place, to->place.file, to->place.line);
}

static bool is_jump(const Assembly *program, uint32_t address) {
    return opcode_info(opcode_at(program->image.words, address)).class == CLASS_JUMP;
}

// An optimiser interleaves lines. A piece that the code runs straight into from the last is no new copy.
void lines_find_sites(const Assembly *program, const char *file, uint32_t line, Buffer *sites) {
    uint32_t gap = LONGEST_GAP;
    for (uint32_t address = 0; address < 4 * program->image.count; address++) {
        Place place = symbols_place(program->symbols, address);
        bool labelled = place.label && place.label_address == address;
        if (labelled && (gap || place.function_address == address)) gap = LONGEST_GAP;
        if (is_line(place, file, line)) {
            if (gap >= LONGEST_GAP) buffer_append(sites, &(Site){program, address}, sizeof(Site));
            gap = 0;
        } else {
            gap += is_jump(program, address) ? LONGEST_GAP : 1;
        }
    }
}

uint32_t lines_skip_prologue(const Assembly *program, uint32_t address) {
    for (uint32_t next = address; next < address + LONGEST_GAP && next < 4 * program->image.count; next++) {
        Place place = symbols_place(program->symbols, next);
        if (place.label_address != address) break;
        if (place.line) return next;
        if (is_jump(program, next)) break;
    }
    return address;
}
