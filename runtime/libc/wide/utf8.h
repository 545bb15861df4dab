// UTF-8, the library's multibyte encoding.
#ifndef LIBC_WIDE_UTF8_H
#define LIBC_WIDE_UTF8_H

#include <stdint.h>
#include <wchar.h>

#define UTF8_INVALID ((size_t)-1)
#define UTF8_UNFINISHED ((size_t)-2)

enum { FIRST_SURROGATE = 0xd800, FIRST_LOW_SURROGATE = 0xdc00, SURROGATES = 0x800, CODE_POINTS = 0x110000 };

// Puts the character's bytes in a word, the first one lowest, and gives their number.
// For what is no character it sets errno and gives UTF8_INVALID.
size_t __nop_utf8_encode(uint32_t c, uint32_t *bytes);

// Takes one byte. Gives 0 with the character in state->__bits, UTF8_UNFINISHED, or with errno UTF8_INVALID.
size_t __nop_utf8_decode(mbstate_t *state, int byte);

#endif
