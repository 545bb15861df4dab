#include "sim/debug/points/linespec.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"

Frame linespec_frame(const Debugger *debugger, Site site) {
    View view = session_view(debugger, debugger->thread);
    if (site.program)
        return frame_outside(lines_frame_at(view.symbolizer, site.program, site.address), site.unentered);
    if (!view.thread)
        return (Frame){.location.address = site.address, .scope = NO_SCOPE, .routine = NO_SCOPE};
    return frame_innermost(view.symbolizer, site_in_thread(view.processor, view.thread, site.address), 0);
}

// A breakpoint on a function comes after its prologue.
static Site function_site(const Symbolizer *symbolizer, const Assembly *program, uint32_t address,
                          const char *name) {
    Site site = {program, address, 0};
    Frame frame = lines_frame_at(symbolizer, program, address);
    if (!frame_has_variables(&frame)) site.address = lines_skip_prologue(program, address);
    for (; frame.inlined && strcmp(frame.location.place.function, name) != 0; site.unentered++)
        frame = frame_inlined_into(&frame);
    return site;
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
        here = linespec_frame(debugger, function_site(symbolizer, program,
                                                      lines_skip_prologue(program, address), "main"))
                   .location;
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

// Reads FILE: or 'FILE': or 'FILE: if the text begins so. Else `name` is empty.
static void take_file_name(const char **text, char name[MAX_NAME]) {
    bool quoted = **text == '"' || **text == '\'';
    const char *start = *text + quoted;
    const char *colon = quoted ? strchr(start, ':') : memchr(start, ':', word_length(start));
    *name = '\0';
    if (!colon || *start == '*') return;
    snprintf(name, MAX_NAME, "%.*s", (int)(colon - start) - (quoted && colon[-1] == **text), start);
    *text = colon + 1;
}

bool linespec_parse_line(const Debugger *debugger, const char **text, SourcePlace *place, Error *error) {
    char name[MAX_NAME], *end;
    const char *number = *text;
    take_file_name(&number, name);
    if (*name && !name_length(number))
        return FAIL(error, "expected a line number or a function after '%s:'", name);
    if (!is_decimal(number)) return true;
    if (*name && !find_file(debugger, name, place, error)) return false;
    if (!*name) *place = linespec_current_line(debugger);
    if (!place->program || !place->file)
        return FAIL(error, "no source lines are known; an address is written *ADDRESS or 0x...");
    place->line = (uint32_t)earlier(strtoull(number, &end, 10), INT32_MAX);
    *text = skip_blanks(end + (strchr("\"'", **text) && *end == **text));
    return place->line || FAIL(error, "lines are counted from 1");
}

static bool is_file(UNUSED const Assembly *program, const char *file, const void *wanted) {
    return strcmp(file, wanted) == 0;
}

static bool add_line(const Debugger *debugger, SourcePlace place, Buffer *sites, Error *error) {
    return lines_find_sites(session_symbolizer(debugger), place.program, is_file, place.file, &place.line,
                            sites) ||
           FAIL(error, "%s has no code at or after line %u", place.file, place.line);
}

static bool add_address(const Debugger *debugger, const char **text, Buffer *sites, Error *error) {
    View view = session_view(debugger, debugger->thread);
    Value value;
    *text += **text == '*';
    if (!expression_evaluate(&view, text, &value, error)) return false;
    if (value.number < 0 || value.number >= 4 * MEMORY_WORDS)
        return FAIL(error, "code addresses count opcodes from 0 to 0x%x", 4 * MEMORY_WORDS - 1);
    buffer_append(sites, &(Site){NULL, (uint32_t)value.number, 0}, sizeof(Site));
    return true;
}

// Every function and inlined call of that name; with `file`, those in it.
static void add_functions(const Debugger *debugger, const Assembly *program, const char *name,
                          const char *file, Buffer *sites) {
    Buffer addresses = {0};
    frames_find_function(program, name, &addresses);
    for (size_t i = 0; i < BUFFER_COUNT(&addresses, uint32_t); i++) {
        Site site =
            function_site(session_symbolizer(debugger), program, ((const uint32_t *)addresses.data)[i], name);
        Place place = linespec_frame(debugger, site).location.place;
        if (!file || (place.line && strcmp(place.file, file) == 0)) buffer_append(sites, &site, sizeof site);
    }
    buffer_free(&addresses);
}

static bool add_offset(const Assembly *program, const char *name, int64_t offset, Buffer *sites,
                       Error *error) {
    Site site = {program, 0, 0};
    if (!symbols_find_label(program->symbols, name, &site.address)) return true;
    if (site.address + earlier((uint64_t)offset, UINT32_MAX) >= 4 * (uint64_t)program->image.count)
        return FAIL(error, "that is past the end of the program");
    site.address += (uint32_t)offset;
    buffer_append(sites, &site, sizeof site);
    return true;
}

static bool add_label(const Debugger *debugger, const char **text, Buffer *sites, Error *error) {
    View view = session_view(debugger, debugger->thread);
    Location here = session_location(debugger);
    SourcePlace place = {0};
    char name[MAX_NAME];
    take_file_name(text, name);
    if (*name && !find_file(debugger, name, &place, error)) return false;
    size_t length = name_length(*text);
    if (!length) return FAIL(error, "expected a label, a line, FILE:LINE or *ADDRESS at '%s'", *text);
    name_in_full(*text, length, &here, name);
    *text = skip_blanks(*text + length);
    bool has_offset = **text == '+';
    Value offset = {0};
    if (has_offset && !expression_evaluate(&view, text, &offset, error)) return false;
    for (size_t i = 0; i < symbolizer_count(view.symbolizer); i++) {
        const Assembly *program = symbolizer_program(view.symbolizer, i);
        if (!has_offset)
            add_functions(debugger, program, name, place.file, sites);
        else if (!add_offset(program, name, offset.number, sites, error))
            return false;
    }
    return sites->size || FAIL(error, "there is no label or function '%s'%s%s", name,
                               place.file ? " in " : "", place.file ? place.file : "");
}

static bool is_address(const char *text) {
    return *text == '*' || (isdigit((uint8_t)*text) && !memchr(text, ':', word_length(text)));
}

bool linespec_parse(const Debugger *debugger, const char **text, Buffer *sites, Error *error) {
    SourcePlace line = {0};
    if (!linespec_parse_line(debugger, text, &line, error)) return false;
    bool done = line.program        ? add_line(debugger, line, sites, error)
                : is_address(*text) ? add_address(debugger, text, sites, error)
                                    : add_label(debugger, text, sites, error);
    return done && (sites->size || FAIL(error, "out of memory"));
}
