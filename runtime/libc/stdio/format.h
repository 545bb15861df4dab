// What the two halves of printf share.
#ifndef LIBC_STDIO_FORMAT_H
#define LIBC_STDIO_FORMAT_H

#include <stdint.h>
#include <stdio.h>

#include "conversion.h"

enum {
    FLAG_SPACE = BIT(' '),
    FLAG_ALTERNATE = BIT('#'),
    FLAG_PLUS = BIT('+'),
    FLAG_LEFT = BIT('-'),
    FLAG_ZEROS = BIT('0')
};

typedef struct Printer {
    FILE *stream; // or NULL, for the text
    char *text;
    size_t room;
    uintptr_t arguments; // the address of the next
    int count, failure;  // the latter is 0 or -1
    // The conversion in hand.
    uint32_t flags;
    int width, precision; // the precision is negative if none was given
    int letter;           // in lower case
    int capitals;         // 'a' - 'A' if the letter was a capital, else 0
    uint32_t prefix;      // a sign, "0x" or both, the first character in the lowest byte
} Printer;

// There is one, since static variables take half the code and time of those behind a pointer, and nothing
// that printf calls can call it again.
extern Printer __nop_printer;
#define printer __nop_printer

void __nop_print_char(int c);

// Prints a digit of up to base 36, in the conversion's letter case.
void __nop_print_digit(int value);

// Prints what stands before a body of `length` characters, and leaves in the width what is to follow it.
void __nop_print_head(int length);

void __nop_print_sign(uint32_t negative);

// Prints a double or, with `is_long`, a long double.
void __nop_print_real(const uint32_t *words, int is_long);

#endif
