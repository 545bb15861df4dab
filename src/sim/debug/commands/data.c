// Showing and setting registers, the stack and memory.
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/stop_report.h"

enum { USUAL_STACK_WORDS = 16, WORDS_PER_ROW = 4, LONGEST_STRING = 200, WORD_BITS = 32 };

#define NUMBER_FORMATS "xdutcf"

static void show_character(Debugger *debugger, Word code, char quote) {
    if (code == '\n')
        SAY(debugger, "\\n");
    else if (code < ' ' || code > '~')
        SAY(debugger, "\\x%02x", code);
    else
        SAY(debugger, "%s%c", code == '\\' || code == (Word)quote ? "\\" : "", (char)code);
}

static void show_word(Debugger *debugger, Word word, char format) {
    float real;
    memcpy(&real, &word, sizeof real);
    switch (format) {
    case 'd': SAY(debugger, "%d", (int32_t)word); break;
    case 'u': SAY(debugger, "%u", word); break;
    case 'f': SAY(debugger, "%.9g", (double)real); break;
    case 't':
        for (int bit = WORD_BITS - 1 - __builtin_clz(word | 1); bit >= 0; bit--)
            SAY(debugger, "%u", word >> bit & 1);
        break;
    case 'c':
        SAY(debugger, "%d '", (int32_t)word);
        show_character(debugger, word & UINT8_MAX, '\'');
        SAY(debugger, "'");
        break;
    default: SAY(debugger, "0x%08x", word);
    }
}

// [/COUNT FORMAT]; gdb's size letter for a word is allowed. What is not given stays.
static bool parse_format(const char **text, const char *formats, uint32_t *count, char *format,
                         Error *error) {
    if (**text != '/') return true;
    char *next = (char *)*text + 1;
    if (count && isdigit((uint8_t)*next))
        *count = (uint32_t)earlier(strtoull(next, &next, 10), 4 * MEMORY_WORDS);
    for (; isalnum((uint8_t)*next); next++) {
        if (*next == 'w') continue;
        if (!strchr(formats, *next))
            return FAIL(error, "there is no format '%c'; the letters are %s", *next, formats);
        *format = *next;
    }
    *text = skip_blanks(next);
    return true;
}

static void show_code_address(Debugger *debugger, uint32_t ip) {
    View view = session_view(debugger, debugger->thread);
    if (view.thread)
        symbolizer_append_site(&debugger->text, view.symbolizer,
                               site_in_thread(view.processor, view.thread, ip));
    else
        SAY(debugger, "ip 0x%04x", ip);
}

static void show_value(Debugger *debugger, Value value, char format) {
    if (!fits_word(value.number))
        SAY(debugger, format == 'x' ? "0x%" PRIx64 : "%" PRId64, value.number);
    else if (format == 'x')
        SAY(debugger, "0x%x", (Word)value.number);
    else if (format)
        show_word(debugger, (Word)value.number, format);
    else if (value.is_code)
        show_code_address(debugger, (uint32_t)value.number);
    else
        SAY(debugger, "%" PRId64 " (0x%x)", value.number, (Word)value.number);
    SAY(debugger, "\n");
}

static bool assign(Debugger *debugger, Value target, const char *text, Value *value, Error *error) {
    if (target.home == HOME_NONE)
        return FAIL(error, "only a register, a variable or a word such as *ADDRESS can be set");
    if (!session_evaluate(debugger, text, value, error)) return false;
    if (!fits_word(value->number)) return FAIL(error, "%" PRId64 " does not fit in a word", value->number);
    Change change = {debugger->thread, target.home != HOME_REGISTER, target.where, (Word)value->number};
    if (!change_check(session_network(debugger), change, error)) return false;
    bool in_past = session_now(debugger) < debugger->history.frontier;
    if (in_past && debugger->host.writes_reports)
        return FAIL(error,
                    "the past cannot be changed with --timeline, --profile or --report, which have seen "
                    "what followed; 'goto end' leads to the present");
    if (replay_log_has_later_file_use(&debugger->history.log))
        return FAIL(error,
                    "the past cannot be changed here, because the program has used files by name since; "
                    "'goto end' leads to the present");
    if (in_past)
        SAY(debugger, "The ticks from %" PRIu64 " to %" PRIu64 " are forgotten, and will run anew.\n",
            session_now(debugger), debugger->history.frontier);
    history_change(&debugger->history, change);
    return true;
}

// EXPRESSION [= EXPRESSION]
static bool evaluate(Debugger *debugger, const char *text, bool must_assign, Value *value, Error *error) {
    View view = session_view(debugger, debugger->thread);
    if (!expression_evaluate(&view, &text, value, error)) return false;
    if (*text == '=') return assign(debugger, *value, text + 1, value, error);
    return must_assign ? FAIL(error, "expected 'set WHAT = VALUE', as in 'set $sp[0] = 7'")
                       : expect_end(text, error);
}

bool command_print(Debugger *debugger, const char *arguments, Error *error) {
    char format = 0;
    Value value;
    if (!parse_format(&arguments, NUMBER_FORMATS, NULL, &format, error) ||
        !evaluate(debugger, arguments, false, &value, error))
        return false;
    if (arguments[strcspn(arguments, "=")] != '=') SAY(debugger, "%s = ", arguments);
    show_value(debugger, value, format);
    return true;
}

bool command_set(Debugger *debugger, const char *arguments, Error *error) {
    Value value;
    const char *rest = arguments;
    if ((take_word(&rest, "var") || take_word(&rest, "variable")) && *rest != '=') arguments = rest;
    return evaluate(debugger, arguments, true, &value, error);
}

// Memory

// The assembler gives each character a word, and C packs four into one. Gives the address after the string.
static uint32_t show_string(Debugger *debugger, const Unit *unit, uint32_t address) {
    uint32_t step = unit_load(unit, address) > UINT8_MAX ? 1 : 4, byte = 4 * address;
    SAY(debugger, "0x%04x:  \"", address);
    for (uint32_t count = 0; byte < 4 * MEMORY_WORDS && unit_opcode(unit, byte) && count < LONGEST_STRING;
         count++, byte += step)
        show_character(debugger, unit_opcode(unit, byte), '"');
    bool is_cut = byte < 4 * MEMORY_WORDS && unit_opcode(unit, byte);
    SAY(debugger, is_cut ? "\"...\n" : "\"\n");
    return byte / 4 + !is_cut;
}

static uint32_t show_words(Debugger *debugger, const Unit *unit, uint32_t address, uint32_t count,
                           char format) {
    uint32_t end = (uint32_t)earlier(address + count, MEMORY_WORDS);
    for (uint32_t i = 0; address + i < end; i++) {
        if (i % WORDS_PER_ROW == 0) SAY(debugger, "0x%04x:", address + i);
        SAY(debugger, "\t");
        show_word(debugger, unit_load(unit, address + i), format);
        if ((i + 1) % WORDS_PER_ROW == 0 || address + i + 1 == end) SAY(debugger, "\n");
    }
    return end;
}

bool command_examine(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    ExaminePlace place = debugger->examined;
    bool is_first = !place.format;
    if (is_first) place.format = 'x';
    if (*arguments) place.count = 1;
    if (!session_need_thread(debugger, &view, error) ||
        !parse_format(&arguments, NUMBER_FORMATS "si", &place.count, &place.format, error))
        return false;
    if (is_first && !*arguments) return FAIL(error, "expected an address, as in 'x/8d $sp'");
    if (*arguments && !debugger->repeating && !session_evaluate(debugger, arguments, &place.address, error))
        return false;
    place.address.is_code |= place.format == 'i';
    uint32_t address;
    if (!value_word_address(place.address, &address, error)) return false;
    const Unit *unit = processor_unit_of(view.processor, view.thread);
    if (place.format == 'i') {
        show_instructions(debugger, &view, (uint32_t)place.address.number,
                          (uint32_t)place.address.number + place.count);
        place.address.number += place.count;
    } else {
        for (uint32_t i = 0; place.format == 's' && i < place.count && address < MEMORY_WORDS; i++)
            address = show_string(debugger, unit, address);
        if (place.format != 's') address = show_words(debugger, unit, address, place.count, place.format);
        place.address = (Value){.number = address};
    }
    debugger->examined = place;
    return true;
}

bool info_registers(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    if (!session_need_thread(debugger, &view, error)) return false;
    bool any = false;
    for (Register which = 0; which < REGISTERS; which++) {
        if (*arguments && register_named(arguments + (*arguments == '$')) != which) continue;
        uint64_t value = register_read(view.thread, which);
        any = true;
        SAY(debugger, "%-7s", register_name(which));
        if (which == REGISTER_EXC)
            SAY(debugger, "%s", name_destination((Word)value).text);
        else
            SAY(debugger, which == REGISTER_CYCLES ? "%" PRIu64 : "0x%04" PRIx64, value);
        if (which == REGISTER_IP) {
            SAY(debugger, "  ");
            show_code_address(debugger, (uint32_t)value);
        }
        SAY(debugger, "\n");
    }
    return any || FAIL(error, "there is no register '%s'", arguments);
}

bool info_stack(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    uint64_t most = USUAL_STACK_WORDS;
    if (!session_need_thread(debugger, &view, error) ||
        !session_number(debugger, arguments, 1, MEMORY_WORDS, &most, error))
        return false;
    uint32_t sp = view.thread->sp, depth = view.thread->ld1 - sp;
    for (uint32_t i = 0; i < earlier(depth, most); i++) {
        SAY(debugger, "0x%04x  $sp[%u] = ", sp + i, i);
        show_value(debugger, (Value){.number = (int32_t)thread_load(view.processor, view.thread, sp + i)}, 0);
    }
    if (!depth) SAY(debugger, "The stack is empty.\n");
    if (depth > most) SAY(debugger, "... and %" PRIu64 " more; 'stack %u' shows all\n", depth - most, depth);
    return true;
}

bool info_variables(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    if (!expect_end(arguments, error) || !session_need_thread(debugger, &view, error)) return false;
    const Assembly *program = session_location(debugger).program;
    size_t count = program ? symbols_variable_count(program->symbols) : 0;
    for (size_t i = 0; i < count; i++) {
        Variable variable = symbols_variable(program->symbols, i);
        Word address = view.thread->ld0 + POOL_OFFSET + variable.index;
        if (!thread_owns_data(view.thread, address)) continue;
        SAY(debugger, "0x%04x  %s = ", address, variable.name);
        show_value(debugger, (Value){.number = (int32_t)thread_load(view.processor, view.thread, address)},
                   0);
    }
    if (!count)
        SAY(debugger, "No variables are known by name here. 'stack' shows the words that hold C's locals.\n");
    return true;
}

// Displays

static Display *display_at(const Debugger *debugger, size_t index) {
    return (Display *)debugger->displays.data + index;
}

static void show_display(Debugger *debugger, const Display *display) {
    Error error;
    SAY(debugger, "%u: ", display->number);
    if (!command_print(debugger, display->arguments, &error))
        SAY(debugger, "%s: %s\n", display->arguments, error.message);
}

void show_displays(Debugger *debugger) {
    for (size_t i = 0; i < BUFFER_COUNT(&debugger->displays, Display); i++)
        show_display(debugger, display_at(debugger, i));
}

void free_displays(Debugger *debugger) {
    for (size_t i = 0; i < BUFFER_COUNT(&debugger->displays, Display); i++)
        free(display_at(debugger, i)->arguments);
    buffer_free(&debugger->displays);
}

bool command_display(Debugger *debugger, const char *arguments, Error *error) {
    if (!*arguments) {
        show_displays(debugger);
        return true;
    }
    View view = session_view(debugger, debugger->thread);
    const char *expression = arguments;
    if (!parse_format(&expression, NUMBER_FORMATS, NULL, &(char){0}, error) ||
        !expression_check(&view, expression, error))
        return false;
    Display display = {++debugger->displays_made, strdup(arguments)};
    if (!display.arguments || !buffer_append(&debugger->displays, &display, sizeof display)) {
        free(display.arguments);
        return FAIL(error, "out of memory");
    }
    show_display(debugger, &display);
    return true;
}

bool command_undisplay(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t number = 0;
    if (!session_number(debugger, arguments, 1, UINT32_MAX, &number, error)) return false;
    if (!number) free_displays(debugger);
    for (size_t i = 0; i < BUFFER_COUNT(&debugger->displays, Display); i++) {
        Display *display = display_at(debugger, i);
        if (display->number != number) continue;
        free(display->arguments);
        debugger->displays.size -= sizeof *display;
        memmove(display, display + 1, debugger->displays.size - i * sizeof *display);
        return true;
    }
    return !number || FAIL(error, "there is no display %" PRIu64, number);
}
