// The scanf family. Only one character can be given back, so what merely begins like a number ("1e+", "0x")
// is consumed and does not match, as C says.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "conversion.h"
#include "libc/common.h"
#include "libc/stdlib/number.h"
#include "libc/wide/utf8.h"
#include "variadic.h"

enum { LONGEST_REAL = 255, NOT_READ = -2 };

typedef struct Scanner {
    FILE *stream; // or NULL, for the text
    const char *text;
    int ahead; // the next character, if it has been read
    int count; // characters taken
    // The conversion in hand.
    unsigned width; // characters that it may still take
    int size;
    void *target;   // NULL if it is suppressed
    int is_invalid; // the input is not UTF-8
    int length;     // of what it has taken, as far as `taken` keeps that
    char *taken;
} Scanner;

static Scanner scanner; // one, for the same reasons as printf has

static SHARED int peek(void) {
    if (!scanner.width) return EOF;
    if (scanner.ahead != NOT_READ) return scanner.ahead;
    if (scanner.stream) return scanner.ahead = fgetc(scanner.stream);
    int c = (unsigned char)*scanner.text++;
    return scanner.ahead = c ? c : EOF;
}

// Takes the character that peek gave.
static SHARED int take(void) {
    int c = scanner.ahead;
    scanner.ahead = NOT_READ;
    scanner.width--;
    scanner.count++;
    if (scanner.length < LONGEST_REAL) scanner.taken[scanner.length++] = (char)c;
    return c;
}

static SHARED void skip_spaces(void) {
    while (isspace(peek())) take();
}

// Takes that character, or a letter in either case. Gives 0 if another is next.
static SHARED int accept(int c) {
    return tolower(peek()) == c && take();
}

static SHARED int accept_word(const char *word) {
    while (*word && accept(*word)) word++;
    return !*word;
}

// True for a minus.
static SHARED int accept_sign(void) {
    return !accept('+') && accept('-');
}

static SHARED int accept_digits(int base) {
    int count = 0;
    for (; digit_value(peek()) < base; count++) take();
    return count;
}

static int scan_integer(int base) {
    int is_negative = accept_sign(), matches = accept('0');
    if (matches && base % 16 == 0 && accept('x')) {
        base = 16;
        matches = 0;
    }
    if (!base) base = matches ? 8 : 10;
    uint64_t value = 0;
    for (int digit; (digit = digit_value(peek())) < base; matches = take())
        value = value * (unsigned)base + (unsigned)digit;
    if (matches && scanner.target)
        __nop_store_integer(scanner.target, scanner.size, is_negative ? -value : value);
    return matches;
}

static int accept_payload(void) {
    if (!accept('(')) return 1;
    while (accept_digits(MOST_DIGIT_VALUES) || accept('_')) continue;
    return accept(')');
}

static int accept_real(void) {
    accept_sign();
    if (accept('n')) return accept_word("an") && accept_payload();
    if (accept('i')) return accept_word("nf") && (!accept('i') || accept_word("nity"));
    int digits = accept('0'), is_hexadecimal = digits && accept('x');
    int base = is_hexadecimal ? 16 : 10;
    digits += accept_digits(base) - is_hexadecimal;
    if (accept('.')) digits += accept_digits(base);
    if (!digits || !accept(is_hexadecimal ? 'p' : 'e')) return digits;
    accept_sign();
    return accept_digits(10);
}

static int scan_real(void) {
    if (scanner.width > LONGEST_REAL) scanner.width = LONGEST_REAL;
    if (!accept_real()) return 0;
    scanner.taken[scanner.length] = '\0';
    int words = scanner.size > SIZE_LONG ? 4 : scanner.size ? 2 : 1;
    if (scanner.target) __nop_read_real(scanner.taken, NULL, scanner.target, words);
    return 1;
}

// Reads the set that follows a '[' to its end, and tells whether it has the character.
static SHARED int read_set(int c) {
    int is_inverted = __nop_advance() == '^', is_member = 0;
    if (is_inverted) __nop_advance();
    while (__nop_format.next) {
        int first = __nop_format.next, last = first;
        if (__nop_advance() == '-' && *__nop_format.rest && *__nop_format.rest != ']') {
            last = __nop_advance();
            __nop_advance();
        }
        is_member |= c >= first && c <= last;
        if (__nop_format.next == ']') return is_member != is_inverted;
    }
    return 0;
}

// Takes a byte, or for a wide conversion all those of a character, which count once in the width.
static unsigned take_character(void) {
    if (!scanner.size) return (unsigned)take();
    mbstate_t state;
    state.__taken = 0;
    size_t result;
    while ((result = __nop_utf8_decode(&state, peek() == EOF ? EOF : take())) == UTF8_UNFINISHED)
        scanner.width++;
    scanner.is_invalid = result != 0;
    return state.__bits;
}

static SHARED void store_character(unsigned c) {
    if (!scanner.target) return;
    __nop_store_integer(scanner.target, scanner.size ? SIZE_INT : SIZE_CHAR, c);
    scanner.target = (char *)scanner.target + (scanner.size ? sizeof(wchar_t) : 1);
}

// For %c, %s and %[.
static int scan_text(int kind) {
    const char *set = __nop_format.rest;
    for (int c; (c = peek()) != EOF && !scanner.is_invalid;) {
        __nop_format.rest = set;
        if (kind == '[' ? !read_set(c) : kind == 's' && isspace(c)) break;
        store_character(take_character());
    }
    if (scanner.is_invalid || !scanner.length) return 0;
    if (kind == 'c') return !scanner.width;
    store_character(0);
    return 1;
}

static int convert(int kind) {
    scanner.length = 0;
    if (kind == 'c' || kind == 's' || kind == '[') return scan_text(kind);
    kind = tolower(kind);
    if (is_real_conversion(kind)) return scan_real();
    if (kind == 'p' && accept('(')) {
        if (scanner.target) *(void **)scanner.target = NULL;
        return accept_word("nil)");
    }
    int base = kind == 'i' ? 0 : kind == 'o' ? 8 : kind == 'p' || kind == 'x' ? 16 : 10;
    return (base != 10 || kind == 'd' || kind == 'u') && scan_integer(base);
}

// Reads a conversion up to its letter, and gets ready for that.
static void prepare(va_list *arguments) {
    scanner.target = __nop_format.next == '*' && __nop_advance() ? NULL : va_arg(*arguments, void *);
    unsigned width = (unsigned)__nop_read_number();
    scanner.size = __nop_read_size();
    int kind = __nop_format.next;
    if (kind != 'c' && kind != '[' && kind != 'n') skip_spaces();
    scanner.width = width ? width : kind == 'c' ? 1 : UINT32_MAX;
}

// Gives the number of assignments, or EOF if the input fails before any conversion.
static SHARED int follow_format(va_list *arguments) {
    int assigned = 0, on_failed_input = EOF;
    for (int c; (c = __nop_advance());) {
        scanner.width = UINT32_MAX;
        int is_conversion = c == '%' && __nop_advance() != '%';
        if (is_conversion)
            prepare(arguments);
        else if (c == '%' || isspace(c))
            skip_spaces();
        if (is_conversion && __nop_format.next == 'n') {
            if (scanner.target) __nop_store_integer(scanner.target, scanner.size, (unsigned)scanner.count);
        } else if (!isspace(c)) {
            if (peek() == EOF) return on_failed_input;
            if (is_conversion ? !convert(__nop_format.next) : scanner.ahead != c || take() == EOF)
                return scanner.is_invalid ? on_failed_input : assigned;
            if (is_conversion) on_failed_input = assigned += scanner.target != NULL;
        }
    }
    return assigned;
}

static SHARED int scan(FILE *stream, const char *text, const char *format, va_list arguments) {
    char taken[LONGEST_REAL + 1];
    scanner.taken = taken;
    __nop_format.rest = format;
    scanner.stream = stream;
    scanner.text = text;
    scanner.ahead = NOT_READ;
    scanner.count = scanner.is_invalid = scanner.length = 0;
    int result = follow_format(&arguments);
    if (stream && scanner.ahead >= 0) ungetc(scanner.ahead, stream);
    scanner.taken = NULL;
    return result;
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
