// The machine loads and stores whole words, so going by words is many times quicker than going by bytes.
// Reading all of a word that holds a wanted byte cannot fault.
#ifndef LIBC_STRING_WORDS_H
#define LIBC_STRING_WORDS_H

#include <nop/intrinsics.h>
#include <stdint.h>

typedef uint32_t __attribute__((may_alias)) Word;

enum { WORD = sizeof(Word), EACH_BYTE = 0x01010101 };

static inline int is_aligned(uintptr_t bits) {
    return bits % WORD == 0;
}

// 0 if no byte of the word is 0. Otherwise its lowest set bit is the top bit of the first such byte.
static inline uint32_t zero_bytes(uint32_t word) {
    return (word - EACH_BYTE) & ~word & (uint32_t)EACH_BYTE << 7;
}

#endif
