#include "sim/debug/linespec.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"

Location linespec_locate(const Debugger *debugger, Site site) {
    View view = session_view(debugger, debugger->thread);
    if (site.program)
        return (Location){site.program, site.address, false,
                          symbols_place(site.program->symbols, site.address)};
    if (!view.thread) return (Location){.address = site.address};
    return locate_in_thread(view.symbolizer, view.processor, view.thread, site.address);
}

SourcePlace linespec_current_line(const Debugger *debugger) {
    Location here = session_location(debugger);
    const Symbolizer *symbolizer = session_symbolizer(debugger);
    const Assembly *program =
        here.program || !symbolizer_count(symbolizer) ? here.program : symbolizer_program(symbolizer, 0);
    uint32_t address, line = 1;
    if (!here.place.line && program &&
        (symbols_find_label(program->symbols, "main", &address) ||
         symbols_find_line(program->symbols, NULL, &line, &address)))
        here = linespec_locate(debugger, (Site){program, lines_skip_prologue(program, address)});
    return (SourcePlace){here.program, here.place.line ? here.place.file : NULL, here.place.line};
}

// The program of the selected frame comes first.
static bool find_file(const Debugger *debugger, const char *name, SourcePlace *place, Error *error) {
    const Symbolizer *symbolizer = session_symbolizer(debugger);
    bool any_lines = false;
    for (size_t i = 0; i <= symbolizer_count(symbolizer); i++) {
        const Assembly *program =
            i ? symbolizer_program(symbolizer, i - 1) : session_location(debugger).program;
        uint32_t line = 1, address;
        any_lines |= program_has_lines(program);
        if (!program || !symbols_find_line(program->symbols, name, &line, &address)) continue;
        *place = (SourcePlace){program, symbols_place(program->symbols, address).file, 0};
        return true;
    }
    return FAIL(error, "no code comes from a file '%s'%s", name, any_lines ? "" : "; for C, compile with -g");
}

static bool is_decimal(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return digits && digits == name_length(text);
}

bool linespec_parse_line(const Debugger *debugger, const char **text, SourcePlace *place, Error *error) {
    bool quoted = **text == '"' || **text == '\'';
    const char *start = *text + quoted;
    const char *colon = quoted ? strchr(start, ':') : memchr(start, ':', word_length(start));
    if (!colon && !is_decimal(*text)) return true;
    if (colon) {
        char name[MAX_NAME];
        snprintf(name, sizeof name, "%.*s", (int)(colon - start) - (quoted && colon[-1] == **text), start);
        if (!is_decimal(colon + 1)) return FAIL(error, "expected a line number after '%s:'", name);
        if (!find_file(debugger, name, place, error)) return false;
    } else {
        *place = linespec_current_line(debugger);
        if (!place->program || !place->file)
            return FAIL(error, "no source lines are known; an address is written *ADDRESS or 0x...");
    }
    char *end;
    place->line = (uint32_t)earlier(strtoull(colon ? colon + 1 : *text, &end, 10), INT32_MAX);
    *text = skip_blanks(end + (quoted && *end == **text));
    return place->line || FAIL(error, "lines are counted from 1");
}

static bool add_line(SourcePlace place, Buffer *sites, Error *error) {
    uint32_t line = place.line, address;
    if (!symbols_find_line(place.program->symbols, place.file, &line, &address))
        return FAIL(error, "%s has no code at or after line %u", place.file, place.line);
    lines_find_sites(place.program, symbols_place(place.program->symbols, address).file, line, sites);
    return true;
}

static bool add_address(const Debugger *debugger, const char **text, Buffer *sites, Error *error) {
    View view = session_view(debugger, debugger->thread);
    Value value;
    *text += **text == '*';
    if (!expression_evaluate(&view, text, &value, error)) return false;
    if (value.number < 0 || value.number >= 4 * MEMORY_WORDS)
        return FAIL(error, "code addresses count opcodes from 0 to 0x%x", 4 * MEMORY_WORDS - 1);
    buffer_append(sites, &(Site){NULL, (uint32_t)value.number}, sizeof(Site));
    return true;
}

static bool add_label(const Debugger *debugger, const char **text, Buffer *sites, Error *error) {
    View view = session_view(debugger, debugger->thread);
    Location here = session_location(debugger);
    size_t length = name_length(*text);
    if (!length) return FAIL(error, "expected a label, a line, FILE:LINE or *ADDRESS at '%s'", *text);
    char name[MAX_NAME];
    name_in_full(*text, length, &here, name);
    *text = skip_blanks(*text + length);
    bool has_offset = **text == '+';
    Value offset = {0};
    if (has_offset && !expression_evaluate(&view, text, &offset, error)) return false;
    for (size_t i = 0; i < symbolizer_count(view.symbolizer); i++) {
        Site site = {symbolizer_program(view.symbolizer, i), 0};
        if (!symbols_find_label(site.program->symbols, name, &site.address)) continue;
        if (site.address + earlier((uint64_t)offset.number, UINT32_MAX) >=
            4 * (uint64_t)site.program->image.count)
            return FAIL(error, "that is past the end of the program");
        site.address = has_offset ? site.address + (uint32_t)offset.number
                                  : lines_skip_prologue(site.program, site.address);
        buffer_append(sites, &site, sizeof site);
    }
    return sites->size ||
           FAIL(error, "there is no label or function '%s'; one that was inlined has only its FILE:LINE",
                name);
}

bool linespec_parse(const Debugger *debugger, const char **text, Buffer *sites, Error *error) {
    SourcePlace line = {0};
    if (!linespec_parse_line(debugger, text, &line, error)) return false;
    bool done = line.program                                  ? add_line(line, sites, error)
                : **text == '*' || isdigit((uint8_t) * *text) ? add_address(debugger, text, sites, error)
                                                              : add_label(debugger, text, sites, error);
    return done && (sites->size || FAIL(error, "out of memory"));
}
