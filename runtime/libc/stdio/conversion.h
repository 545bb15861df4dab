// What the conversions of printf and of scanf have in common.
#ifndef LIBC_STDIO_CONVERSION_H
#define LIBC_STDIO_CONVERSION_H

#include <stdint.h>

// Reading a byte costs the machine much, so the character in hand is kept.
typedef struct Format {
    int next;
    const char *rest;
} Format;

extern Format __nop_format; // of the call in progress

// Goes on to the next character, and gives it.
int __nop_advance(void);

// Each begins at `next`, and leaves there the first character that it has no use for.
int __nop_read_number(void);
int __nop_read_size(void);

// A length modifier, counted from int or float. 1 is long, double or a wide character.
enum { SIZE_CHAR = -2, SIZE_SHORT, SIZE_INT, SIZE_LONG, SIZE_LONG_LONG };

void __nop_store_integer(void *target, int size, uint64_t value);

// A set of characters from one run of 32 is a word of these bits.
#define BIT(c) (1U << (c) % 32)

static inline int is_in(uint32_t set, int first_of_run, int c) {
    unsigned index = (unsigned)(c - first_of_run); // wraps for a character before the run
    return index < 32 && set >> index & 1;
}

static inline int is_real_conversion(int letter) {
    return is_in(BIT('a') | BIT('e') | BIT('f') | BIT('g'), '`', letter);
}

#endif
