// Between multibyte text and wide characters.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>

#include "utf8.h"

// In place of a count of bytes, `__taken` has this while the state holds half of a surrogate pair.
enum { HOLDS_SURROGATE = 8, FIRST_PAIRED = 0x10000, SURROGATE_BITS = 10 };

wint_t btowc(int c) {
    return c == EOF || c & 0x80 ? WEOF : c & 0x7f;
}

int wctob(wint_t c) {
    return c >= 0 && c < 0x80 ? c : EOF;
}

int mbsinit(const mbstate_t *state) {
    return !state || !state->__taken;
}

size_t mbrtowc(wchar_t *c, const char *text, size_t size, mbstate_t *state) {
    static mbstate_t own;
    if (!state) state = &own;
    if (!text) return __nop_utf8_decode(state, '\0');
    for (size_t count = 0; count < size;) {
        size_t result = __nop_utf8_decode(state, text[count++]);
        if (result == UTF8_INVALID) return result;
        if (result == UTF8_UNFINISHED) continue;
        if (c) *c = (wchar_t)state->__bits;
        return state->__bits ? count : 0;
    }
    return UTF8_UNFINISHED;
}

size_t mbrlen(const char *text, size_t size, mbstate_t *state) {
    static mbstate_t own;
    return mbrtowc(NULL, text, size, state ? state : &own);
}

size_t wcrtomb(char *text, wchar_t c, mbstate_t *state) {
    if (state) state->__taken = 0;
    if (!text) return 1;
    uint32_t bytes;
    size_t length = __nop_utf8_encode((uint32_t)c, &bytes);
    if (length != UTF8_INVALID) memcpy(text, &bytes, length);
    return length;
}

size_t mbsrtowcs(wchar_t *to, const char **from, size_t room, mbstate_t *state) {
    mbstate_t copy = state ? *state : (mbstate_t){0};
    if (!state || !to) state = &copy;
    size_t count = 0;
    for (const char *at = *from; !to || count < room; count++) {
        size_t length = mbrtowc(to ? to + count : NULL, at, SIZE_MAX, state);
        if (length == UTF8_INVALID) return length;
        at += length;
        if (to) *from = length ? at : NULL;
        if (!length) break;
    }
    return count;
}

size_t wcsrtombs(char *to, const wchar_t **from, size_t room, mbstate_t *state) {
    (void)state;
    size_t count = 0;
    for (const wchar_t *at = *from; !to || count < room; at++) {
        uint32_t bytes;
        size_t length = __nop_utf8_encode((uint32_t)*at, &bytes);
        if (length == UTF8_INVALID) return length;
        if (to && length > room - count) break;
        if (to) memcpy(to + count, &bytes, length);
        if (to) *from = *at ? at + 1 : NULL;
        if (!*at) break;
        count += length;
    }
    return count;
}

int mbtowc(wchar_t *c, const char *text, size_t size) {
    int length = text ? (int)mbrtowc(c, text, size, &(mbstate_t){0}) : 0;
    if (length >= 0) return length;
    errno = EILSEQ;
    return -1;
}

int mblen(const char *text, size_t size) {
    return mbtowc(NULL, text, size);
}

int wctomb(char *text, wchar_t c) {
    return text ? (int)wcrtomb(text, c, NULL) : 0;
}

size_t mbstowcs(wchar_t *to, const char *from, size_t room) {
    return mbsrtowcs(to, &from, room, NULL);
}

size_t wcstombs(char *to, const wchar_t *from, size_t room) {
    return wcsrtombs(to, &from, room, NULL);
}

size_t mbrtoc32(char32_t *c, const char *text, size_t size, mbstate_t *state) {
    static mbstate_t own;
    return mbrtowc((wchar_t *)c, text, size, state ? state : &own);
}

size_t c32rtomb(char *text, char32_t c, mbstate_t *state) {
    return wcrtomb(text, (wchar_t)c, state);
}

size_t mbrtoc16(char16_t *unit, const char *text, size_t size, mbstate_t *state) {
    static mbstate_t own;
    if (!state) state = &own;
    size_t result = (size_t)-3; // a unit without input
    uint32_t c = FIRST_LOW_SURROGATE + state->__bits % (1 << SURROGATE_BITS);
    if (state->__taken == HOLDS_SURROGATE) {
        state->__taken = 0;
    } else {
        result = mbrtowc(NULL, text, size, state);
        if (result >= UTF8_UNFINISHED) return result;
        c = state->__bits;
    }
    if (c >= FIRST_PAIRED) {
        state->__taken = HOLDS_SURROGATE;
        c = FIRST_SURROGATE + ((c - FIRST_PAIRED) >> SURROGATE_BITS);
    }
    if (unit && text) *unit = (char16_t)c;
    return result;
}

size_t c16rtomb(char *text, char16_t unit, mbstate_t *state) {
    static mbstate_t own;
    if (!state) state = &own;
    uint32_t c = unit, kind = c >> SURROGATE_BITS << SURROGATE_BITS;
    if (state->__taken == HOLDS_SURROGATE) {
        // Without its second half, the first is no character, and wcrtomb says so.
        c = state->__bits;
        if (kind == FIRST_LOW_SURROGATE)
            c = FIRST_PAIRED + ((c - FIRST_SURROGATE) << SURROGATE_BITS) + unit - kind;
    } else if (text && kind == FIRST_SURROGATE) {
        *state = (mbstate_t){.__bits = c, .__taken = HOLDS_SURROGATE};
        return 0;
    }
    return wcrtomb(text, (wchar_t)c, state);
}
