// The printf family. Nearly every program links this, so it is written for size; 64-bit values are
// handled as two words for that reason.
#include <stdarg.h>

#include "format.h"
#include "libc/common.h"
#include "libc/wide/utf8.h"
#include "stream.h"
#include "variadic.h"

Printer printer;

SHARED void __nop_print_char(int c) {
    if (printer.stream) {
        __nop_put(c, printer.stream);
    } else if (printer.room > 1) {
        printer.room--;
        *printer.text++ = (char)c;
    }
    printer.count++;
}

SHARED void __nop_print_digit(int value) {
    __nop_print_char(value + (value < 10 ? '0' : 'a' - 10 - printer.capitals));
}

static SHARED void pad(int c) {
    for (; printer.width > 0; printer.width--) __nop_print_char(c);
}

SHARED void __nop_print_head(int length) {
    uint32_t prefix = printer.prefix;
    printer.width -= length + (prefix != 0) + (prefix > 0xff) + (prefix > 0xffff);
    uint32_t placement = printer.flags & (FLAG_LEFT | FLAG_ZEROS);
    if (!placement) pad(' ');
    for (; prefix; prefix >>= 8) __nop_print_char((int)prefix);
    if (placement == FLAG_ZEROS) pad('0');
}

SHARED void __nop_print_sign(uint32_t negative) {
    printer.prefix = negative ? '-' : printer.flags & FLAG_PLUS ? '+' : printer.flags & FLAG_SPACE ? ' ' : 0;
}

// Prints the characters of a string that fit in the precision, or only counts their bytes.
// Gives -1 if a wide one is invalid.
static SHARED int walk_text(const char *text, int is_wide, int is_printing) {
    size_t length = 0, room = (size_t)printer.precision;
    for (; length < room; text += is_wide ? sizeof(wchar_t) : 1) {
        uint32_t bytes = is_wide ? *(const uint32_t *)text : (unsigned char)*text;
        if (!bytes && printer.letter != 'c') break;
        size_t size = is_wide ? __nop_utf8_encode(bytes, &printer.prefix) : 1;
        if (size == UTF8_INVALID) return -1;
        if (size > room - length) break;
        if (is_wide) bytes = printer.prefix;
        for (length += size; is_printing && size--; bytes >>= 8) __nop_print_char((int)bytes);
        if (printer.letter == 'c') break;
    }
    printer.prefix = 0;
    return (int)length;
}

static SHARED void print_text(const char *text, int is_wide) {
    printer.flags &= ~(uint32_t)FLAG_ZEROS;
    if (printer.width) __nop_print_head(walk_text(text, is_wide, 0));
    printer.failure |= walk_text(text, is_wide, 1) >> 31;
}

static void print_whole(uint32_t high, uint32_t low) {
    uint32_t base = printer.letter == 'x' ? 16 : printer.letter == 'o' ? 8 : 10;
    int digits[22], count = 0;
    while (high) {
        uint32_t middle = high % base << 16 | low >> 16, bottom = middle % base << 16 | (low & 0xffff);
        high /= base;
        low = middle / base << 16 | bottom / base;
        digits[count++] = (int)(bottom % base);
    }
    for (; low; low /= base) digits[count++] = (int)(low % base);
    int length = printer.precision;
    if (length < 0)
        length = 1;
    else
        printer.flags &= ~(uint32_t)FLAG_ZEROS;
    if (length < count) length = count;
    if (printer.flags & FLAG_ALTERNATE) {
        if (base == 8 && length == count) length++;
        if (base == 16 && count) printer.prefix = '0' | (uint32_t)('x' - printer.capitals) << 8;
    }
    __nop_print_head(length);
    while (length--) __nop_print_digit(length < count ? digits[length] : 0);
}

static void print_integer(const uint32_t *words, int size) {
    uint32_t low = words[0], is_signed = printer.letter == 'd' || printer.letter == 'i' ? ~0U : 0;
    if (size < SIZE_INT) {
        uint32_t mask = size == SIZE_SHORT ? 0xffff : 0xff;
        low &= mask;
        if (low > mask >> 1) low |= ~mask & is_signed;
    }
    uint32_t high = size > SIZE_LONG ? words[1] : (uint32_t)((int32_t)low >> 31) & is_signed;
    if (is_signed) {
        __nop_print_sign(high >> 31);
        if (high >> 31) {
            high = ~high + !low;
            low = -low;
        }
    }
    print_whole(high, low);
}

// WebAssembly's variable arguments lie in memory in order, each aligned to its size, and a va_list points
// at the next. Taking them by address spares a copy of each conversion for every type.
static SHARED const uint32_t *take(uintptr_t size) {
    uintptr_t address = (printer.arguments + size - 1) & -size;
    printer.arguments = address + size;
    return (const uint32_t *)address;
}

static void convert(int size) {
    int letter = printer.letter;
    if (is_real_conversion(letter)) {
        __nop_print_real(take(size > SIZE_LONG ? sizeof(long double) : sizeof(double)), size > SIZE_LONG);
        return;
    }
    const uint32_t *words = take(size > SIZE_LONG && letter != 'n' ? sizeof(long long) : sizeof(int));
    char *pointer = (char *)words[0];
    if (letter == 'n') {
        __nop_store_integer(pointer, size, (unsigned)printer.count);
    } else if (letter == 'c') {
        printer.precision = -1;
        print_text((const char *)words, size > SIZE_INT);
    } else if (letter == 's' && pointer) {
        print_text(pointer, size > SIZE_INT);
    } else if (letter == 's' || (letter == 'p' && !pointer)) {
        print_text(letter == 's' ? "(null)" : "(nil)", 0);
    } else {
        if (letter == 'p') {
            printer.flags |= FLAG_ALTERNATE;
            printer.letter = 'x';
        }
        print_integer(words, size);
    }
}

static SHARED int read_number(void) {
    if (__nop_format.next != '*') return __nop_read_number();
    __nop_advance();
    return (int)*take(sizeof(int));
}

enum {
    FLAGS = FLAG_LEFT | FLAG_PLUS | FLAG_SPACE | FLAG_ALTERNATE | FLAG_ZEROS | BIT('\''),
    CAPITALS = BIT('a') | BIT('e') | BIT('f') | BIT('g') | BIT('x'), // conversions that have both cases
    LETTERS = CAPITALS | BIT('c') | BIT('d') | BIT('i') | BIT('n') | BIT('o') | BIT('p') | BIT('s') | BIT('u')
};

// Prints the conversion that follows a '%'. What is none is left to be printed as it stands.
static void print_conversion(void) {
    printer.flags = 0;
    printer.prefix = 0;
    printer.precision = -1;
    for (int c; is_in(FLAGS, ' ', c = __nop_advance());) printer.flags |= BIT(c);
    printer.width = __nop_format.next < 'A' ? read_number() : 0;
    if (printer.width < 0) {
        printer.width = -printer.width;
        printer.flags |= FLAG_LEFT;
    }
    if (__nop_format.next == '.') {
        __nop_advance();
        printer.precision = read_number();
    }
    int size = __nop_read_size(), c = __nop_format.next;
    if (!is_in(LETTERS, '`', c) && !is_in(CAPITALS, '@', c)) {
        __nop_print_char('%');
        __nop_format.rest -= c != '%';
        return;
    }
    printer.letter = c | 0x20;
    printer.capitals = printer.letter - c;
    convert(size);
    pad(' ');
}

static SHARED int print(const char *format, va_list arguments) {
    __nop_format.rest = format;
    printer.arguments = (uintptr_t)arguments;
    printer.count = printer.failure = 0;
    for (int c; !printer.failure && (c = __nop_advance());) {
        if (c == '%')
            print_conversion();
        else
            __nop_print_char(c);
    }
    return printer.count | printer.failure;
}

int vfprintf(FILE *stream, const char *format, va_list arguments) {
    printer.stream = stream;
    int count = print(format, arguments);
    return count | __nop_end_output(stream);
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
    printer.stream = NULL;
    printer.text = text;
    printer.room = size;
    int count = print(format, arguments);
    if (size) *printer.text = '\0';
    return count;
}

int vprintf(const char *format, va_list arguments) {
    return vfprintf(stdout, format, arguments);
}

int vsprintf(char *text, const char *format, va_list arguments) {
    return vsnprintf(text, SIZE_MAX, format, arguments);
}

int printf(const char *format, ...) {
    RETURN_WITH_ARGUMENTS(vfprintf(stdout, format, arguments));
}

int fprintf(FILE *stream, const char *format, ...) {
    RETURN_WITH_ARGUMENTS(vfprintf(stream, format, arguments));
}

int sprintf(char *text, const char *format, ...) {
    RETURN_WITH_ARGUMENTS(vsnprintf(text, SIZE_MAX, format, arguments));
}

int snprintf(char *text, size_t size, const char *format, ...) {
    RETURN_WITH_ARGUMENTS(vsnprintf(text, size, format, arguments));
}
