// The printf family. Nearly every program links this, so it is written for size; 64-bit values are
// handled as two words for that reason.
#include <stdarg.h>
#include <string.h>

#include "format.h"
#include "stream.h"
#include "variadic.h"

#define SHARED __attribute__((noinline))

SHARED void __nop_print_char(Printer *printer, int c) {
    if (printer->stream) {
        __nop_put(c, printer->stream);
    } else if (printer->room > 1) {
        printer->room--;
        *printer->text++ = (char)c;
    }
    printer->count++;
}

SHARED void __nop_print_digit(Printer *printer, int value) {
    __nop_print_char(printer, value + (value < 10 ? '0' : 'a' - 10 - printer->capitals));
}

static SHARED void pad(Printer *printer, int c) {
    for (; printer->width > 0; printer->width--) __nop_print_char(printer, c);
}

SHARED void __nop_print_head(Printer *printer, int length) {
    uint32_t prefix = printer->prefix;
    printer->width -= length + (prefix != 0) + (prefix > 0xff) + (prefix > 0xffff);
    int placement = printer->flags & (FLAG_LEFT | FLAG_ZEROS);
    if (!placement) pad(printer, ' ');
    for (; prefix; prefix >>= 8) __nop_print_char(printer, (int)prefix);
    if (placement == FLAG_ZEROS) pad(printer, '0');
}

SHARED void __nop_print_sign(Printer *printer, uint32_t negative) {
    printer->prefix = negative                      ? '-'
                      : printer->flags & FLAG_PLUS  ? '+'
                      : printer->flags & FLAG_SPACE ? ' '
                                                    : 0;
}

static SHARED void print_text(Printer *printer, const char *text, int length) {
    printer->flags &= ~FLAG_ZEROS;
    __nop_print_head(printer, length);
    while (length--) __nop_print_char(printer, *text++);
}

static void print_whole(Printer *printer, uint32_t high, uint32_t low) {
    uint32_t base = printer->letter == 'x' ? 16 : printer->letter == 'o' ? 8 : 10;
    int digits[22], count = 0;
    while (high | low) {
        uint32_t middle = high % base << 16 | low >> 16, bottom = middle % base << 16 | (low & 0xffff);
        high /= base;
        low = middle / base << 16 | bottom / base;
        digits[count++] = (int)(bottom % base);
    }
    int length = printer->precision;
    if (length < 0)
        length = 1;
    else
        printer->flags &= ~FLAG_ZEROS;
    if (length < count) length = count;
    if (printer->flags & FLAG_ALTERNATE) {
        if (base == 8 && length == count) length++;
        if (base == 16 && count) printer->prefix = '0' | (uint32_t)('x' - printer->capitals) << 8;
    }
    __nop_print_head(printer, length);
    while (length--) __nop_print_digit(printer, length < count ? digits[length] : 0);
}

// `size` counts from int: -2 is char, 2 is long long.
static void print_integer(Printer *printer, const uint32_t *words, int size) {
    uint32_t low = words[0], is_signed = printer->letter == 'd' || printer->letter == 'i' ? ~0U : 0;
    if (size < 0) {
        uint32_t mask = size == -1 ? 0xffff : 0xff;
        low &= mask;
        if (low > mask >> 1) low |= ~mask & is_signed;
    }
    uint32_t high = size > 1 ? words[1] : (uint32_t)((int32_t)low >> 31) & is_signed;
    if (is_signed) {
        __nop_print_sign(printer, high >> 31);
        if (high >> 31) {
            high = ~high + !low;
            low = -low;
        }
    }
    print_whole(printer, high, low);
}

// WebAssembly's variable arguments lie in memory in order, each aligned to its size, and a va_list points
// at the next. Taking them by address spares a copy of each conversion for every type.
static SHARED const uint32_t *take(va_list *arguments, uintptr_t size) {
    uintptr_t address = ((uintptr_t)*arguments + size - 1) & -size;
    *arguments = (va_list)(address + size);
    return (const uint32_t *)address;
}

static void convert(Printer *printer, int size, va_list *arguments) {
    int letter = printer->letter;
    if (letter == 'a' || (letter >= 'e' && letter <= 'g')) {
        int is_long = size > 1 && sizeof(long double) > sizeof(double);
        __nop_print_real(printer, take(arguments, is_long ? sizeof(long double) : sizeof(double)), is_long);
        return;
    }
    const uint32_t *words = take(arguments, size > 1 ? sizeof(long long) : sizeof(int));
    const char *text = (const char *)words[0];
    if (letter == 'c') {
        print_text(printer, (const char *)words, 1);
    } else if (letter == 's') {
        if (!text) text = "(null)";
        print_text(printer, text, (int)strnlen(text, (size_t)printer->precision));
    } else if (letter == 'n') {
        *(int *)text = printer->count;
    } else if (letter == 'p' && !text) {
        print_text(printer, "(nil)", 5);
    } else {
        if (letter == 'p') {
            printer->flags |= FLAG_ALTERNATE;
            printer->letter = 'x';
        }
        print_integer(printer, words, size);
    }
}

static SHARED const char *read_number(const char *at, int *number, va_list *arguments) {
    if (*at == '*') {
        *number = (int)*take(arguments, sizeof(int));
        return at + 1;
    }
    for (*number = 0; (unsigned)(*at - '0') < 10; at++) *number = *number * 10 + *at - '0';
    return at;
}

static SHARED int index_of(const char *set, int c) {
    for (int index = 0; set[index]; index++)
        if (set[index] == c) return index;
    return -1;
}

// Prints the conversion that follows a '%', and returns its last character's address.
static const char *print_conversion(Printer *printer, const char *at, va_list *arguments) {
    static const int sizes[] = {-1, 1, 2, 2, 2, 0, 0};
    int index, size = 0;
    printer->flags = 0;
    printer->prefix = 0;
    printer->precision = -1;
    for (; (index = index_of("-+ #0'", *at)) >= 0; at++) printer->flags |= 1 << index;
    at = read_number(at, &printer->width, arguments);
    if (printer->width < 0) {
        printer->width = -printer->width;
        printer->flags |= FLAG_LEFT;
    }
    if (*at == '.') at = read_number(at + 1, &printer->precision, arguments);
    for (; (index = index_of("hlLjqzt", *at)) >= 0; at++) size += sizes[index];
    if (index_of("diuxXocspnfFeEgGaA", *at) < 0) {
        __nop_print_char(printer, '%');
        return *at == '%' ? at : at - 1;
    }
    printer->letter = *at | 0x20;
    printer->capitals = printer->letter - *at;
    convert(printer, size, arguments);
    pad(printer, ' ');
    return at;
}

static SHARED int print(Printer *printer, const char *format, va_list arguments) {
    printer->count = 0;
    for (; *format; format++) {
        if (*format == '%')
            format = print_conversion(printer, format + 1, &arguments);
        else
            __nop_print_char(printer, *format);
    }
    return printer->count;
}

int vfprintf(FILE *stream, const char *format, va_list arguments) {
    Printer printer;
    printer.stream = stream;
    int count = print(&printer, format, arguments);
    return count | __nop_end_output(stream);
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
    Printer printer;
    printer.stream = NULL;
    printer.text = text;
    printer.room = size;
    int count = print(&printer, format, arguments);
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
