// Showing registers, the stack and memory.
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/text/value_text.h"

enum { USUAL_STACK_WORDS = 16, WORDS_PER_ROW = 4, LONGEST_STRING = 200 };

// gdb's size letter for a word is allowed.
bool parse_format(const char **text, const char *formats, uint32_t *count, char *format, Error *error) {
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

// The assembler gives each character a word, and C packs four into one. Gives the address after the string.
static uint32_t show_string(Debugger *debugger, const Unit *unit, uint32_t address) {
    uint32_t step = unit_load(unit, address) > UINT8_MAX ? 1 : 4, byte = 4 * address;
    SAY(debugger, "0x%04x:  \"", address);
    for (uint32_t count = 0; byte < 4 * MEMORY_WORDS && unit_opcode(unit, byte) && count < LONGEST_STRING;
         count++, byte += step)
        character_append(&debugger->text, unit_opcode(unit, byte), '"');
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
        word_append_as(&debugger->text, unit_load(unit, address + i), format);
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
        !parse_format(&arguments, "xdutcfosi", &place.count, &place.format, error))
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
            symbolizer_append_site(&debugger->text, view.symbolizer,
                                   site_in_thread(view.processor, view.thread, view.thread->ip));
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
        Word word = thread_load(view.processor, view.thread, sp + i);
        SAY(debugger, "0x%04x  $sp[%u] = %d (0x%x)\n", sp + i, i, (int32_t)word, word);
    }
    if (!depth) SAY(debugger, "The stack is empty.\n");
    if (depth > most) SAY(debugger, "... and %" PRIu64 " more; 'stack %u' shows all\n", depth - most, depth);
    return true;
}
