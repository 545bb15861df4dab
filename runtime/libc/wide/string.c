// Strings and arrays of wide characters.
#include <stdint.h>
#include <string.h>
#include <wchar.h>

static size_t length_within(const wchar_t *text, size_t limit) {
    size_t length = 0;
    while (length < limit && text[length]) length++;
    return length;
}

static int compare(wchar_t a, wchar_t b) {
    return a < b ? -1 : a > b;
}

wchar_t *wmemchr(const wchar_t *block, wchar_t c, size_t count) {
    for (; count--; block++)
        if (*block == c) return (wchar_t *)block;
    return NULL;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) {
    for (; count--; a++, b++)
        if (*a != *b) return compare(*a, *b);
    return 0;
}

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) {
    return memcpy(to, from, count * sizeof *to);
}

wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) {
    return memmove(to, from, count * sizeof *to);
}

wchar_t *wmemset(wchar_t *block, wchar_t c, size_t count) {
    while (count--) block[count] = c;
    return block;
}

size_t wcslen(const wchar_t *text) {
    return length_within(text, SIZE_MAX);
}

wchar_t *wcscpy(wchar_t *to, const wchar_t *from) {
    return wmemcpy(to, from, wcslen(from) + 1);
}

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count) {
    size_t length = length_within(from, count);
    wmemset(to + length, 0, count - length);
    return wmemcpy(to, from, length);
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t limit) {
    size_t length = length_within(from, limit);
    wmemcpy(to + wcslen(to), from, length)[length] = 0;
    return to;
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) {
    return wcsncat(to, from, SIZE_MAX);
}

int wcsncmp(const wchar_t *a, const wchar_t *b, size_t limit) {
    for (; limit--; a++, b++)
        if (*a != *b || !*a) return compare(*a, *b);
    return 0;
}

int wcscmp(const wchar_t *a, const wchar_t *b) {
    return wcsncmp(a, b, SIZE_MAX);
}

int wcscoll(const wchar_t *a, const wchar_t *b) {
    return wcscmp(a, b);
}

size_t wcsxfrm(wchar_t *to, const wchar_t *from, size_t room) {
    size_t length = wcslen(from);
    if (length < room) wcscpy(to, from);
    return length;
}

wchar_t *wcschr(const wchar_t *text, wchar_t c) {
    return wmemchr(text, c, wcslen(text) + 1);
}

wchar_t *wcsrchr(const wchar_t *text, wchar_t c) {
    for (size_t at = wcslen(text) + 1; at--;)
        if (text[at] == c) return (wchar_t *)text + at;
    return NULL;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *part) {
    for (size_t length = wcslen(part); wcsncmp(text, part, length) != 0; text++)
        if (!*text) return NULL;
    return (wchar_t *)text;
}

size_t wcsspn(const wchar_t *text, const wchar_t *set) {
    size_t length = 0;
    while (text[length] && wcschr(set, text[length])) length++;
    return length;
}

size_t wcscspn(const wchar_t *text, const wchar_t *set) {
    size_t length = 0;
    while (!wcschr(set, text[length])) length++;
    return length;
}

wchar_t *wcspbrk(const wchar_t *text, const wchar_t *set) {
    text += wcscspn(text, set);
    return *text ? (wchar_t *)text : NULL;
}

wchar_t *wcstok(wchar_t *text, const wchar_t *separators, wchar_t **rest) {
    if (!text) text = *rest;
    if (!text) return NULL;
    text += wcsspn(text, separators);
    *rest = wcspbrk(text, separators);
    if (*rest) *(*rest)++ = 0;
    return *text ? text : NULL;
}
