#include "sim/observe/callers.h"

#include "isa/opcodes.h"

// Whether a constant and CALL stand here, and lead to the target.
static bool is_call_to(const Image *image, uint32_t address, uint32_t target) {
    if (address / 4 >= image->count || opcode_at(image->words, address) != OP_CALL) return false;
    Word offset = 0, weight = 1;
    for (uint32_t at = address; at--;) {
        bool has_more_digits = at > 0 && opcode_at(image->words, at) == OP_COMBINE;
        uint8_t digit = opcode_at(image->words, at -= has_more_digits);
        if (!opcode_is_immediate(digit)) return false;
        offset += weight * immediate_value(digit);
        weight *= COMBINE_BASE;
        if (!has_more_digits) return address + offset == target;
    }
    return false;
}

// The compiler's start-up code and the C library's own helpers mean nothing to a program's author.
static bool is_internal(const char *function) {
    return function[0] == '$' || (function[0] == '_' && function[1] == '_');
}

Callers callers_find(const Symbolizer *symbolizer, CodeSite site, const Word *stack, uint32_t words) {
    Callers callers = {0};
    Location location = symbolizer_locate(symbolizer, site);
    uint32_t to_image = 4 * site.lc0 + location.address - site.ip;
    Place place = location.place;
    for (uint32_t depth = 0, count = 0; depth < words && place.function && count < MAX_CALLERS; depth++) {
        uint32_t address = stack[depth] - 1 + to_image;
        if (!is_call_to(&location.program->image, address, place.function_address)) continue;
        place = symbols_place(location.program->symbols, address);
        if (place.function && !is_internal(place.function)) callers.address[count++] = (uint16_t)address;
    }
    return callers;
}

Place callers_place(const Symbolizer *symbolizer, CodeSite site, const Callers *callers, unsigned level) {
    if (level == MAX_CALLERS || !callers->address[level]) return (Place){0};
    return symbols_place(symbolizer_locate(symbolizer, site).program->symbols, callers->address[level]);
}

void callers_append(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers,
                    const char *indent) {
    unsigned level = 0;
    for (Place place; (place = callers_place(symbolizer, site, callers, level)).function; level++) {
        buffer_printf(text, "%s%s %s", level ? "" : indent, level ? ", from" : "called from", place.function);
        if (place.file) buffer_printf(text, " (%s:%u)", place.file, place.line);
    }
    if (level) buffer_printf(text, "\n");
}
