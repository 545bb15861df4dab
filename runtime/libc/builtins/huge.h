// What clang calls for values of 128 bits. An integer and a binary128 number are passed alike.
#ifndef LIBC_BUILTINS_HUGE_H
#define LIBC_BUILTINS_HUGE_H

#include <stdint.h>

typedef unsigned __int128 Huge;

static inline int huge_leading_zeros(Huge value) {
    return value >> 64 ? __builtin_clzll((uint64_t)(value >> 64)) : 64 + __builtin_clzll((uint64_t)value);
}

// Shifts right, and keeps in the lowest bit whether anything was lost.
Huge __nop_huge_shift_sticky(Huge value, int count);

// Shifts the value like that until it has at most 64 bits, and adds the count to the exponent.
uint64_t __nop_huge_narrow(Huge value, int *exponent);

#endif
