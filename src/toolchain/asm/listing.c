// The listing: each source line beside its address and opcodes, then the names with their values.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/text.h"
#include "toolchain/asm/program.h"

enum { ROW_OPCODES = 8, CODE_COLUMNS = 6 + 3 * ROW_OPCODES };

typedef struct Listing {
    const Program *program;
    const Image *image;
    Buffer *out;
    Position *unlisted; // of each source, its first line not yet shown
    uint32_t source;    // being shown
} Listing;

// Ends a row with the source's first unlisted line.
static void append_line(Listing *listing, size_t row_start) {
    Position *at = &listing->unlisted[listing->source];
    const Buffer *text = &program_source(listing->program, listing->source)->text;
    const char *line = (const char *)text->data + at->offset;
    size_t length = (size_t)((const char *)memchr(line, '\n', text->size - at->offset) - line);
    int blanks = CODE_COLUMNS - (int)(listing->out->size - row_start);
    buffer_printf(listing->out, "%*s%5u%s", blanks, "", ++at->line, length ? "  " : "");
    text_append_printable(listing->out, line, length + 1);
    at->offset += (uint32_t)length + 1;
}

static void show_source(Listing *listing, uint32_t source) {
    if (source == listing->source) return;
    listing->source = source;
    const char *path = program_source(listing->program, source)->path;
    if (listing->out->size) buffer_printf(listing->out, "\n");
    text_append_printable(listing->out, path, strlen(path));
    buffer_printf(listing->out, ":\n");
}

static void append_lines_before(Listing *listing, uint32_t source, uint32_t line) {
    const Position *at = &listing->unlisted[source];
    while (at->line + 1 < line && at->offset < program_source(listing->program, source)->text.size) {
        show_source(listing, source);
        append_line(listing, listing->out->size);
    }
}

// The opcodes that one source line made. A line that was shown before is only referred to by its number.
static void append_code(Listing *listing, Position at, uint32_t address, uint32_t end) {
    append_lines_before(listing, at.source, at.line);
    show_source(listing, at.source);
    for (bool first = true; first || address < end; first = false) {
        size_t row_start = listing->out->size;
        buffer_printf(listing->out, "%04x ", address);
        for (size_t i = 0; i < ROW_OPCODES && address < end; i++)
            buffer_printf(listing->out, " %02x", opcode_at(listing->image->words, address++));
        if (listing->unlisted[at.source].line < at.line)
            append_line(listing, row_start);
        else if (first)
            buffer_printf(listing->out, "%*s%5u\n", CODE_COLUMNS - (int)(listing->out->size - row_start), "",
                          at.line);
        else
            buffer_printf(listing->out, "\n");
    }
}

static void append_items(Listing *listing) {
    const Program *program = listing->program;
    for (size_t i = 0, count = program_item_count(program); i < count;) {
        const Item *first = program_item(program, i), *last = first;
        while (++i < count && last[1].at.source == first->at.source && last[1].at.line == first->at.line)
            last++;
        append_code(listing, first->at, (uint32_t)first->address, (uint32_t)(last->address + last->size));
    }
}

static void append_names(const Listing *listing) {
    static const char *const kinds[] = {[DEFINED_LABEL] = "label",
                                        [DEFINED_CONSTANT] = "constant",
                                        [DEFINED_VARIABLE] = "variable",
                                        [DEFINED_BY_LAYOUT] = "constant"};
    const Program *program = listing->program;
    buffer_printf(listing->out, "\n%u words, starting at word %u\n", listing->image->count,
                  listing->image->start);
    for (uint32_t i = 0; i < intern_count(&program->names); i++) {
        const Definition *definition = program_definition(program, i);
        buffer_printf(listing->out, "%-8s  0x%08x  %11" PRId64 "  %s\n", kinds[definition->kind],
                      (Word)definition->value, definition->value, intern_text(&program->names, i));
    }
}

bool program_list(const Program *program, const Image *image, Buffer *listing) {
    uint32_t sources = (uint32_t)BUFFER_COUNT(&program->sources, Source);
    Listing state = {program, image, listing, calloc(sources, sizeof(Position)), .source = UINT32_MAX};
    if (!state.unlisted) return FAIL_MEMORY(program);
    append_items(&state);
    append_lines_before(&state, 0, UINT32_MAX);
    append_names(&state);
    free(state.unlisted);
    return !listing->failed || FAIL_MEMORY(program);
}
