#include "sim/debug/lines.h"

#include <string.h>

#include "isa/opcodes.h"
#include "support/os/file.h"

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

bool lines_match(const Place *a, const Place *b) {
    return a->line && a->line == b->line && strcmp(a->file, b->file) == 0;
}

Frame lines_last_with_line(const Symbolizer *symbolizer, Frame frame) {
    const Location *from = &frame.location;
    for (uint32_t back = 1; !from->place.line && from->program && back <= LONGEST_GAP; back++) {
        if (from->address < from->place.function_address + back) break;
        if (symbols_place(from->program->symbols, from->address - back).line)
            return frame_of_call(symbolizer, &frame, from->address - back, 0);
    }
    return frame;
}

bool lines_is_in_prologue(const Location *location) {
    return location->program &&
           frames_skip_prologue(location->program, location->address) != location->address;
}

Frame lines_frame_at(const Symbolizer *symbolizer, const Assembly *program, uint32_t address) {
    return frame_of_call(symbolizer, &(Frame){.location.program = program}, address, 0);
}

static bool is_jump(const Assembly *program, uint32_t address) {
    return opcode_info(opcode_at(program->image.words, address)).class == CLASS_JUMP;
}

typedef struct LineSearch {
    const Symbolizer *symbolizer;
    const Assembly *program;
    FileTest *is_wanted;
    const void *wanted;
    const char *tested[2]; // the last file that was not wanted, and the last that was
} LineSearch;

static bool is_in_file(LineSearch *search, const Place *place) {
    if (!place->line || place->file == search->tested[false]) return false;
    if (place->file == search->tested[true]) return true;
    bool is_wanted = search->is_wanted(search->program, place->file, search->wanted);
    search->tested[is_wanted] = place->file;
    return is_wanted;
}

// The lowest line from `least` on that the site belongs to, or UINT32_MAX. That may be the line of an inlined
// call, which the site then has not entered.
static uint32_t line_of_site(LineSearch *search, Site *site, uint32_t least) {
    uint32_t lowest = UINT32_MAX;
    Frame frame = lines_frame_at(search->symbolizer, search->program, site->address);
    for (uint32_t depth = 0;; depth++, frame = frame_inlined_into(&frame)) {
        const Place *place = &frame.location.place;
        if (place->line >= least && place->line < lowest && is_in_file(search, place)) {
            lowest = place->line;
            site->unentered = depth;
        }
        if (!frame.inlined) return lowest;
    }
}

// A site in a prologue moves to its end, where the parameters have their values.
static void add_site(const LineSearch *search, Site site, Buffer *sites) {
    uint32_t body = frames_skip_prologue(site.program, site.address);
    if (body != site.address) {
        site = (Site){site.program, body, 0};
        for (Frame frame = lines_frame_at(search->symbolizer, site.program, body); frame.inlined;
             site.unentered++)
            frame = frame_inlined_into(&frame);
    }
    const Site *last = sites->size ? (const Site *)sites->data + BUFFER_COUNT(sites, Site) - 1 : NULL;
    if (!last || last->program != site.program || last->address != site.address)
        buffer_append(sites, &site, sizeof site);
}

// An optimiser interleaves lines. A piece that the code runs straight into from the last is no new copy.
static void add_sites(LineSearch *search, uint32_t line, Buffer *sites) {
    const Assembly *program = search->program;
    uint32_t gap = LONGEST_GAP;
    for (uint32_t address = 0; address < 4 * program->image.count; address++) {
        Place place = symbols_place(program->symbols, address);
        bool labelled = place.label && place.label_address == address;
        if (labelled && (gap || place.function_address == address)) gap = LONGEST_GAP;
        Site site = {program, address, 0};
        if (place.line && line_of_site(search, &site, line) == line) {
            if (gap >= LONGEST_GAP) add_site(search, site, sites);
            gap = 0;
        } else if (place.line || gap) {
            gap += is_jump(program, address) ? LONGEST_GAP : 1;
        } else {
            gap = is_jump(program, address) && opcode_at(program->image.words, address) != OP_CALL
                      ? LONGEST_GAP
                      : 0;
        }
    }
}

bool lines_find_sites(const Symbolizer *symbolizer, const Assembly *program, FileTest *is_wanted,
                      const void *wanted, uint32_t *line, Buffer *sites) {
    LineSearch search = {symbolizer, program, is_wanted, wanted, {0}};
    uint32_t found = UINT32_MAX;
    for (uint32_t address = 0; address < 4 * program->image.count && found != *line; address++)
        if (symbols_place(program->symbols, address).line)
            found = (uint32_t)earlier(found, line_of_site(&search, &(Site){program, address, 0}, *line));
    if (found == UINT32_MAX) return false;
    *line = found;
    add_sites(&search, found, sites);
    return true;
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
