#include "observe/callers.h"

#include "isa/opcodes.h"

enum { WORDS_SEARCHED = 256 };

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

Callers callers_find(const Atlas *atlas, const Word *memory, const Thread *thread) {
    Callers callers = {0};
    Location location = atlas_locate(atlas, code_site(memory, thread->ip, thread->lc0));
    uint32_t to_image = 4 * thread->lc0 + location.address - thread->ip,
             end = (uint32_t)earlier(thread->ld1, thread->sp + WORDS_SEARCHED);
    Place place = location.place;
    for (uint32_t sp = thread->sp, count = 0; sp < end && place.function && count < MAX_CALLERS; sp++) {
        uint32_t address = memory[sp] - 1 + to_image;
        if (!is_call_to(&location.program->image, address, place.function_address)) continue;
        place = symbols_place(location.program->symbols, address);
        if (place.function && !is_internal(place.function)) callers.address[count++] = (uint16_t)address;
    }
    return callers;
}
