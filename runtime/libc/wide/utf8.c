#include "utf8.h"

#include <errno.h>

static size_t invalid(void) {
    errno = EILSEQ;
    return UTF8_INVALID;
}

// Each byte after the first holds six bits, and takes one from the room in the first.
size_t __nop_utf8_encode(uint32_t c, uint32_t *bytes) {
    if (c >= CODE_POINTS || c / SURROGATES == FIRST_SURROGATE / SURROGATES) return invalid();
    uint32_t rest = 0, length = 1;
    for (; c >= (length == 1 ? 0x80 : 0x80U >> length); c >>= 6, length++)
        rest = (rest | 0x80 | (c & 0x3f)) << 8;
    *bytes = rest | c | (length == 1 ? 0 : 0xff00 >> length & 0xff);
    return length;
}

// The second byte settles whether a sequence is too long for its value, a surrogate, or beyond Unicode.
static int can_begin(uint32_t bits, unsigned length) {
    uint32_t least = bits << 6 * (length - 2), shortest = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
    return least >= shortest && least < CODE_POINTS && least / SURROGATES != FIRST_SURROGATE / SURROGATES;
}

size_t __nop_utf8_decode(mbstate_t *state, int byte) {
    unsigned bits = byte & 0xff, taken = state->__taken;
    state->__taken = 0;
    if (taken) {
        state->__bits = state->__bits << 6 | (bits & 0x3f);
        if (bits >> 6 != 2 || (taken == 1 && !can_begin(state->__bits, state->__length))) return invalid();
    } else {
        if (bits >= 0x80 && (bits < 0xc2 || bits > 0xf4)) return invalid();
        state->__length = bits < 0x80 ? 1 : (unsigned)__builtin_clz(~bits << 24);
        state->__bits = bits < 0x80 ? bits : bits & 0x7f >> state->__length;
    }
    if (++taken == state->__length) return 0;
    state->__taken = taken;
    return UTF8_UNFINISHED;
}
