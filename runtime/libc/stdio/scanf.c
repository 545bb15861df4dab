// The scanf family.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libc/stdlib/number.h"
#include "libc/wide/utf8.h"
#include "variadic.h"

enum { LONGEST_NUMBER = 255 };

typedef struct Scanner {
    FILE *stream; // or NULL, for the text
    const char *text;
    int count;      // characters taken
    int is_invalid; // the input is not UTF-8
    // The conversion in hand.
    unsigned width; // characters that it may still take
    int size;       // counted from int or float: -2 is char, 2 is long long or long double
    void *target;   // NULL if it is suppressed
    char number[LONGEST_NUMBER + 1];
    int length;
} Scanner;

static int peek(Scanner *scanner) {
    if (!scanner->width) return EOF;
    if (!scanner->text) return ungetc(fgetc(scanner->stream), scanner->stream);
    return *scanner->text ? (unsigned char)*scanner->text : EOF;
}

static int take(Scanner *scanner) {
    scanner->width--;
    scanner->count++;
    return !scanner->text ? fgetc(scanner->stream) : (unsigned char)*scanner->text++;
}

static void skip_spaces(Scanner *scanner) {
    while (isspace(peek(scanner))) take(scanner);
}

// Adds the next character to the number if it is in `set`, whatever its case.
static int accept(Scanner *scanner, const char *set) {
    int c = tolower(peek(scanner));
    if (c <= 0 || !strchr(set, c) || scanner->length == LONGEST_NUMBER) return 0;
    scanner->number[scanner->length++] = (char)take(scanner);
    scanner->number[scanner->length] = '\0';
    return 1;
}

static int accept_digits(Scanner *scanner, int base) {
    int count = 0;
    while (accept(scanner, &"fedcba9876543210"[16 - base])) count++;
    return count;
}

static int accept_word(Scanner *scanner, const char *word) {
    for (; *word; word++)
        if (!accept(scanner, (char[]){*word, '\0'})) return 0;
    return 1;
}

static void store_integer(Scanner *scanner, uint64_t value) {
    size_t size = scanner->size > 1   ? sizeof(long long)
                  : scanner->size < 0 ? sizeof(int) >> -scanner->size
                                      : sizeof(int);
    if (scanner->target) memcpy(scanner->target, &value, size);
}

static int scan_integer(Scanner *scanner, int base) {
    accept(scanner, "+-");
    int digits = accept(scanner, "0");
    if (digits && (base == 0 || base == 16) && accept(scanner, "x")) {
        base = 16;
        digits = 0;
    }
    if (base == 0) base = digits ? 8 : 10;
    if (digits + accept_digits(scanner, base) == 0) return 0;
    store_integer(scanner, strtoull(scanner->number, NULL, base));
    return 1;
}

static int scan_pointer(Scanner *scanner) {
    if (!accept(scanner, "(")) return scan_integer(scanner, 16);
    if (!accept_word(scanner, "nil)")) return 0;
    store_integer(scanner, 0);
    return 1;
}

static int accept_payload(Scanner *scanner) {
    if (!accept(scanner, "(")) return 1;
    while (isalnum(peek(scanner)) || peek(scanner) == '_') take(scanner);
    return accept(scanner, ")");
}

// Only one character can be given back, so what merely begins like a number ("1e+", "0x") does not match.
static int accept_real(Scanner *scanner) {
    accept(scanner, "+-");
    if (accept(scanner, "n")) return accept_word(scanner, "an") && accept_payload(scanner);
    if (accept(scanner, "i"))
        return accept_word(scanner, "nf") && (!accept(scanner, "i") || accept_word(scanner, "nity"));
    int digits = accept(scanner, "0"), base = digits && accept(scanner, "x") ? 16 : 10;
    digits = (digits && base == 10) + accept_digits(scanner, base);
    if (accept(scanner, ".")) digits += accept_digits(scanner, base);
    if (digits && accept(scanner, base == 16 ? "p" : "e")) {
        accept(scanner, "+-");
        return accept_digits(scanner, 10);
    }
    return digits;
}

static int scan_real(Scanner *scanner) {
    if (!accept_real(scanner)) return 0;
    if (!scanner->target) return 1;
    if (scanner->size > 1)
        *(long double *)scanner->target = strtold(scanner->number, NULL);
    else if (scanner->size)
        *(double *)scanner->target = strtod(scanner->number, NULL);
    else
        *(float *)scanner->target = strtof(scanner->number, NULL);
    return 1;
}

// `set` points at the '['.
static const char *end_of_set(const char *set) {
    set += 1 + (set[1] == '^');
    return *set ? strchr(set + 1, ']') : NULL;
}

static int is_in_set(const char *set, int c) {
    const unsigned char *end = (const unsigned char *)end_of_set(set);
    int inverted = set[1] == '^';
    for (const unsigned char *at = (const unsigned char *)set + 1 + inverted; at < end; at++) {
        int first = *at;
        if (at + 2 < end && at[1] == '-') at += 2;
        if (c >= first && c <= *at) return !inverted;
    }
    return inverted;
}

static void store_character(Scanner *scanner, int index, unsigned c) {
    if (!scanner->target) return;
    if (scanner->size > 0)
        ((wchar_t *)scanner->target)[index] = (wchar_t)c;
    else
        ((char *)scanner->target)[index] = (char)c;
}

// Takes a byte, or for a wide conversion all those of a character, which count once in the width.
static unsigned take_character(Scanner *scanner) {
    if (scanner->size <= 0) return (unsigned)take(scanner);
    mbstate_t state = {0};
    for (size_t result = UTF8_UNFINISHED; result && !scanner->is_invalid;) {
        scanner->width += state.__taken != 0;
        result = __nop_utf8_decode(&state, peek(scanner) == EOF ? EOF : take(scanner));
        scanner->is_invalid = result == UTF8_INVALID;
    }
    return state.__bits;
}

// For %c, %s and %[, given the address of that character.
static int scan_text(Scanner *scanner, const char *kind) {
    int length = 0;
    for (int c; (c = peek(scanner)) != EOF; length++) {
        if (*kind == 's' ? isspace(c) : *kind == '[' && !is_in_set(kind, c)) break;
        store_character(scanner, length, take_character(scanner));
        if (scanner->is_invalid) return 0;
    }
    if (*kind == 'c') return !scanner->width;
    if (length) store_character(scanner, length, 0);
    return length;
}

static int convert(Scanner *scanner, const char *kind) {
    scanner->length = 0;
    switch (tolower(*kind)) {
    case 'd':
    case 'u': return scan_integer(scanner, 10);
    case 'i': return scan_integer(scanner, 0);
    case 'o': return scan_integer(scanner, 8);
    case 'p': return scan_pointer(scanner);
    case 'x': return scan_integer(scanner, 16);
    case 'a':
    case 'e':
    case 'f':
    case 'g': return scan_real(scanner);
    case 'c':
    case 's':
    case '[': return scan_text(scanner, kind);
    default: return 0;
    }
}

// Reads a conversion up to its letter, whose address it returns, and gets ready for that.
static const char *prepare(Scanner *scanner, const char *at, va_list *arguments) {
    scanner->target = *at == '*' ? NULL : va_arg(*arguments, void *);
    at += *at == '*';
    unsigned width = (unsigned)atoi(at);
    while (isdigit(*at)) at++;
    for (scanner->size = 0; *at && strchr("hlLjqzt", *at); at++)
        scanner->size += *at == 'h' ? -1 : *at == 'l' ? 1 : *at == 'z' || *at == 't' ? 0 : 2;
    if (*at != 'c' && *at != '[' && *at != 'n') skip_spaces(scanner);
    scanner->width = width ? width : *at == 'c' ? 1 : UINT32_MAX;
    return at;
}

static int scan(FILE *stream, const char *text, const char *format, va_list arguments) {
    Scanner scanner = {.stream = stream, .text = text};
    int assigned = 0, has_converted = 0;
    for (; *format; format++) {
        scanner.width = UINT32_MAX;
        if (isspace(*format)) {
            skip_spaces(&scanner);
            continue;
        }
        int is_conversion = *format == '%' && *++format != '%';
        if (is_conversion)
            format = prepare(&scanner, format, &arguments);
        else if (*format == '%')
            skip_spaces(&scanner);
        if (is_conversion && *format == 'n') {
            store_integer(&scanner, (uint64_t)scanner.count);
            continue;
        }
        if (peek(&scanner) == EOF) return has_converted ? assigned : EOF;
        if (!is_conversion) {
            if (peek(&scanner) != (unsigned char)*format) break;
            take(&scanner);
            continue;
        }
        const char *set_end = *format == '[' ? end_of_set(format) : NULL;
        if ((*format == '[' && !set_end) || !convert(&scanner, format))
            return scanner.is_invalid && !has_converted ? EOF : assigned;
        has_converted = 1;
        assigned += scanner.target != NULL;
        if (set_end) format = set_end;
    }
    return assigned;
}

int vfscanf(FILE *stream, const char *format, va_list arguments) {
    return scan(stream, NULL, format, arguments);
}

int vsscanf(const char *text, const char *format, va_list arguments) {
    return scan(NULL, text, format, arguments);
}

int vscanf(const char *format, va_list arguments) {
    return vfscanf(stdin, format, arguments);
}

int scanf(const char *format, ...) {
    RETURN_WITH_ARGUMENTS(vfscanf(stdin, format, arguments));
}

int fscanf(FILE *stream, const char *format, ...) {
    RETURN_WITH_ARGUMENTS(vfscanf(stream, format, arguments));
}

int sscanf(const char *text, const char *format, ...) {
    RETURN_WITH_ARGUMENTS(vsscanf(text, format, arguments));
}
