// Strings. The functions that programs lean on go by words where they can.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "words.h"

size_t strlen(const char *text) {
    if (__nop_compact()) {
        const char *end = text;
        while (*end) end++;
        return (size_t)(end - text);
    }
    size_t skipped = (uintptr_t)text % WORD;
    int first = __nop_read_index(text - skipped), at = first;
    uint32_t zeros = zero_bytes(__nop_ldc(at) | __nop_left(0, ~0U, 8 * skipped));
    while (!zeros) zeros = zero_bytes(__nop_ldc(++at));
    return (size_t)(at - first) * WORD + (size_t)__builtin_ctz(zeros) / 8 - skipped;
}

size_t strnlen(const char *text, size_t limit) {
    const char *end = memchr(text, '\0', limit);
    return end ? (size_t)(end - text) : limit;
}

char *stpcpy(char *to, const char *from) {
    if (__nop_compact()) {
        while ((*to = *from++)) to++;
        return to;
    }
    size_t length = strlen(from);
    return (char *)memcpy(to, from, length + 1) + length;
}

char *strcpy(char *to, const char *from) {
    stpcpy(to, from);
    return to;
}

char *strncpy(char *to, const char *from, size_t size) {
    size_t length = strnlen(from, size);
    memset(to + length, 0, size - length);
    return memcpy(to, from, length);
}

char *strcat(char *to, const char *from) {
    stpcpy(to + strlen(to), from);
    return to;
}

char *strncat(char *to, const char *from, size_t limit) {
    char *end = to + strlen(to);
    while (limit-- && *from) *end++ = *from++;
    *end = '\0';
    return to;
}

char *strndup(const char *text, size_t limit) {
    size_t length = strnlen(text, limit);
    char *copy = malloc(length + 1);
    if (!copy) return NULL;
    copy[length] = '\0';
    return memcpy(copy, text, length);
}

char *strdup(const char *text) {
    return strndup(text, SIZE_MAX);
}

int strcmp(const char *a, const char *b) {
    if (!__nop_compact() && is_aligned((uintptr_t)a | (uintptr_t)b))
        for (uint32_t word; (word = *(const Word *)a) == *(const Word *)b; a += WORD, b += WORD)
            if (zero_bytes(word)) return 0;
    for (; *a && *a == *b; a++) b++;
    return (uint8_t)*a - (uint8_t)*b;
}

int strcoll(const char *a, const char *b) {
    return strcmp(a, b);
}

size_t strxfrm(char *to, const char *from, size_t room) {
    size_t length = strlen(from);
    if (length < room) stpcpy(to, from);
    return length;
}

int strncmp(const char *a, const char *b, size_t limit) {
    for (; limit--; a++, b++)
        if (*a != *b || !*a) return (uint8_t)*a - (uint8_t)*b;
    return 0;
}

int strncasecmp(const char *a, const char *b, size_t limit) {
    for (; limit--; a++, b++) {
        int difference = tolower((uint8_t)*a) - tolower((uint8_t)*b);
        if (difference || !*a) return difference;
    }
    return 0;
}

int strcasecmp(const char *a, const char *b) {
    return strncasecmp(a, b, SIZE_MAX);
}

char *strchr(const char *text, int c) {
    for (; *text != (char)c; text++)
        if (!*text) return NULL;
    return (char *)text;
}

char *strrchr(const char *text, int c) {
    const char *last = NULL;
    do
        if (*text == (char)c) last = text;
    while (*text++);
    return (char *)last;
}

char *strstr(const char *text, const char *part) {
    for (size_t length = strlen(part); strncmp(text, part, length) != 0; text++)
        if (!*text) return NULL;
    return (char *)text;
}

size_t strspn(const char *text, const char *set) {
    size_t length = 0;
    while (text[length] && strchr(set, text[length])) length++;
    return length;
}

size_t strcspn(const char *text, const char *set) {
    size_t length = 0;
    while (!strchr(set, text[length])) length++;
    return length;
}

char *strpbrk(const char *text, const char *set) {
    text += strcspn(text, set);
    return *text ? (char *)text : NULL;
}

char *strtok_r(char *text, const char *separators, char **rest) {
    if (!text) text = *rest;
    if (!text) return NULL;
    text += strspn(text, separators);
    char *end = text + strcspn(text, separators);
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return *text ? text : NULL;
}

char *strtok(char *text, const char *separators) {
    static char *rest;
    return strtok_r(text, separators, &rest);
}
