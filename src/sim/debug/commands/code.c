// Showing source and instructions.
#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/points/linespec.h"
#include "sim/debug/text/stop_report.h"
#include "toolchain/asm/constant.h"

enum { LISTED_LINES = 10, USUAL_INSTRUCTIONS = 24, LABEL_WIDTH = 22 };

static bool list_lines(Debugger *debugger, SourcePlace from, uint32_t last, Error *error) {
    Place here = session_location(debugger).place;
    uint32_t line = from.line;
    for (SourceText source; line <= last; line++) {
        if (!sources_line(&debugger->sources, from.program, from.file, line, &source, error)) return false;
        if (!source.text) break;
        SAY(debugger, "%u%s\t%.*s\n", line,
            lines_match(&here, &(Place){.file = from.file, .line = line}) ? " =>" : "", source.length,
            source.text);
    }
    if (line == from.line) SAY(debugger, "%s ends before line %u.\n", from.file, line);
    debugger->listed = (ListPlace){from.program, from.file, from.line, line};
    return true;
}

static bool parse_listed_place(const Debugger *debugger, const char **text, SourcePlace *place,
                               Error *error) {
    const ListPlace *listed = &debugger->listed;
    bool is_number = strspn(*text, "0123456789") == strcspn(*text, BLANKS ",");
    if (!linespec_parse_line(debugger, text, place, error)) return false;
    if (is_number && listed->file) *place = (SourcePlace){listed->program, listed->file, place->line};
    if (place->line) return true;
    Buffer sites = {0};
    bool done = linespec_parse(debugger, text, &sites, error);
    Location location = done ? linespec_frame(debugger, *(const Site *)sites.data).location : (Location){0};
    buffer_free(&sites);
    *place = (SourcePlace){location.program, location.place.file, location.place.line};
    return done && (place->line || FAIL(error, "no source line is known there; try 'disassemble'"));
}

static uint32_t lines_before(uint32_t line, uint32_t count) {
    return line > count ? line - count : 1;
}

bool command_list(Debugger *debugger, const char *arguments, Error *error) {
    const ListPlace *listed = &debugger->listed;
    bool goes_back = take_word(&arguments, "-"), goes_on = goes_back || !*arguments || debugger->repeating;
    SourcePlace place = {0};
    if (goes_on && listed->file) {
        place = (SourcePlace){listed->program, listed->file,
                              goes_back ? lines_before(listed->first, LISTED_LINES) : listed->next};
        return list_lines(debugger, place, place.line + LISTED_LINES - 1, error);
    }
    if (goes_on) place = linespec_current_line(debugger);
    if (goes_on && !place.file)
        return FAIL(error, "no source lines are known (for C, compile with -g); try 'disassemble'");
    if (!goes_on && !parse_listed_place(debugger, &arguments, &place, error)) return false;
    if (!goes_on && *arguments == ',') {
        uint64_t last = place.line + LISTED_LINES - 1;
        return session_number(debugger, skip_blanks(arguments + 1), place.line, INT32_MAX, &last, error) &&
               list_lines(debugger, place, (uint32_t)last, error);
    }
    place.line = lines_before(place.line, LISTED_LINES / 2);
    return expect_end(goes_on ? "" : arguments, error) &&
           list_lines(debugger, place, place.line + LISTED_LINES - 1, error);
}

// Instructions

// Follows the constants that are on top of the stack, to show what COMBINE makes and where a jump leads.
typedef struct Constants {
    Word top, second;
    unsigned known;
} Constants;

static void annotate(Debugger *debugger, const View *view, uint32_t ip, uint8_t opcode,
                     Constants *constants) {
    size_t depth = offset_depth(opcode);
    if (opcode_is_immediate(opcode)) {
        *constants = (Constants){immediate_value(opcode), constants->top, constants->known ? 2 : 1};
    } else if (opcode == OP_COMBINE && constants->known == 2) {
        *constants = (Constants){constants->second * COMBINE_BASE + constants->top, 0, 1};
        SAY(debugger, " ; %d", (int32_t)constants->top);
    } else {
        if (depth && constants->known >= depth) {
            uint32_t target = ip + (depth == 1 ? constants->top : constants->second);
            Location location = locate_in_thread(view->symbolizer, view->processor, view->thread, target);
            SAY(debugger, " ; to 0x%04x%s", target, location.place.function || location.in_rom ? " " : "");
            location_append_nearest(&debugger->text, &location);
        }
        constants->known = 0;
    }
}

void show_instructions(Debugger *debugger, const View *view, uint32_t first, uint32_t end) {
    Constants constants = {0};
    Place shown = {0};
    for (uint32_t ip = first; ip < end && ip < CODE_END; ip++) {
        Location location = locate_in_thread(view->symbolizer, view->processor, view->thread, ip);
        if (location.place.line && (location.place.line != shown.line || location.place.file != shown.file)) {
            report_source(debugger, &location);
            shown = location.place;
        }
        SAY(debugger, "%s 0x%04x ", ip == view->frame->ip ? "=>" : "  ", ip);
        size_t before = debugger->text.size;
        location_append_nearest(&debugger->text, &location);
        int width = (int)earlier(debugger->text.size - before, LABEL_WIDTH);
        uint8_t opcode = unit_opcode(processor_unit_of(view->processor, view->thread), ip);
        SAY(debugger, "%*s %s", LABEL_WIDTH - width, "", opcode_text(opcode).text);
        annotate(debugger, view, ip, opcode, &constants);
        SAY(debugger, "\n");
    }
}

static void show_function(Debugger *debugger, const View *view, uint32_t ip) {
    Location location = locate_in_thread(view->symbolizer, view->processor, view->thread, ip);
    if (location.in_rom && ip < 4 * ROM_START + ROM_OPCODES) {
        show_instructions(debugger, view, 4 * ROM_START, 4 * ROM_START + ROM_OPCODES);
    } else if (location.place.function) {
        uint32_t base = ip - location.address, end = location.address;
        while (symbols_place(location.program->symbols, end).function == location.place.function) end++;
        show_instructions(debugger, view, base + location.place.function_address, base + end);
    } else {
        show_instructions(debugger, view, ip, ip + USUAL_INSTRUCTIONS);
    }
}

static bool take_code_address(const View *view, const char **text, uint32_t *address, Error *error) {
    Value value;
    *text += **text == '*';
    if (!expression_evaluate(view, text, &value, error)) return false;
    *address = (uint32_t)value.number;
    return (value.number >= 0 && value.number <= CODE_END) ||
           FAIL(error, "code addresses count opcodes from 0 to 0x%x", CODE_END - 1);
}

bool command_disassemble(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    if (!session_need_thread(debugger, &view, error)) return false;
    uint32_t first = view.frame->ip, end;
    if (*arguments && !take_code_address(&view, &arguments, &first, error)) return false;
    if (first >= CODE_END) return FAIL(error, "ip 0x%x is outside memory", first);
    if (*arguments != ',') {
        if (!*arguments) show_function(debugger, &view, first);
        return expect_end(arguments, error);
    }
    arguments = skip_blanks(arguments + 1);
    uint32_t base = *arguments == '+' ? first : 0;
    if (!take_code_address(&view, &arguments, &end, error) || !expect_end(arguments, error)) return false;
    show_instructions(debugger, &view, first, base + end);
    return true;
}
