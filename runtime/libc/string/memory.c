// Blocks of bytes. The machine stores whole words, so going by words is many times faster where it can be
// done.
#include <stdint.h>
#include <string.h>

typedef uint32_t __attribute__((may_alias)) Word;

// Keeps the compiler from turning these loops into calls of the functions that they implement.
#define PLAIN __attribute__((no_builtin))

static inline int is_aligned(uintptr_t bits) {
    return bits % sizeof(Word) == 0;
}

// Copies upwards, which memmove relies on.
static inline PLAIN void copy_upwards(char *to, const char *from, size_t size) {
    if (is_aligned((uintptr_t)to | (uintptr_t)from))
        for (; size >= sizeof(Word); size -= sizeof(Word), to += sizeof(Word), from += sizeof(Word))
            *(Word *)to = *(const Word *)from;
    while (size--) *to++ = *from++;
}

PLAIN void *memcpy(void *to, const void *from, size_t size) {
    copy_upwards(to, from, size);
    return to;
}

PLAIN void *memmove(void *to, const void *from, size_t size) {
    if ((uintptr_t)to - (uintptr_t)from >= size)
        copy_upwards(to, from, size);
    else if (is_aligned((uintptr_t)to | (uintptr_t)from | size))
        for (size_t i = size / sizeof(Word); i--;) ((Word *)to)[i] = ((const Word *)from)[i];
    else
        while (size--) ((char *)to)[size] = ((const char *)from)[size];
    return to;
}

PLAIN void *memset(void *block, int value, size_t size) {
    char *at = block;
    while (size) {
        if (is_aligned((uintptr_t)at))
            for (Word word = (uint8_t)value * 0x01010101U; size >= sizeof word;
                 size -= sizeof word, at += sizeof word)
                *(Word *)at = word;
        if (!size) break;
        *at++ = (char)value;
        size--;
    }
    return block;
}

PLAIN int memcmp(const void *first, const void *second, size_t size) {
    for (const uint8_t *a = first, *b = second; size--; a++, b++)
        if (*a != *b) return *a - *b;
    return 0;
}

PLAIN void *memchr(const void *block, int value, size_t size) {
    for (const uint8_t *at = block; size--; at++)
        if (*at == (uint8_t)value) return (void *)at;
    return NULL;
}
