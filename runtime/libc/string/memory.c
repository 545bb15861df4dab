// Blocks of bytes.
#include <string.h>

#include "libc/common.h"
#include "words.h"

enum { RUN = 8 };                   // the words in one turn of an unrolled loop
enum { WORTH_ALIGNING = 2 * WORD }; // bytes, which is at least a word after aligning

static inline void copy_aligned(int to, int from, int count) {
    int end = to + count;
    for (; !__nop_compact() && end - to >= RUN; to += RUN, from += RUN) {
#pragma clang loop unroll(full)
        for (int i = 0; i < RUN; i++) __nop_st(__nop_ldc(from + i), to + i);
    }
    while (to != end) __nop_st(__nop_ldc(from++), to++);
}

// Each word is made of two, by a double shift.
static inline void copy_shifted(int to, int from, int count, unsigned shift) {
    uint32_t low = __nop_ldc(from);
    for (int end = to + count; to != end;) {
        uint32_t high = __nop_ldc(++from);
        __nop_st(__nop_right(low, high, shift), to++);
        low = high;
    }
}

// Copies upwards, which memmove relies on.
static SHARED void *copy_upwards(void *block, const char *from, size_t size) {
    char *to = block, *end = to + size;
    int is_by_words = is_aligned((uintptr_t)to | (uintptr_t)from);
    if (!is_by_words && !__nop_compact() && size >= WORTH_ALIGNING) {
        for (; !is_aligned((uintptr_t)to); size--) *to++ = *from++;
        is_by_words = 1;
    }
    if (is_by_words) {
        unsigned skipped = __nop_compact() ? 0 : (uintptr_t)from % WORD;
        int count = (int)(size / WORD), source = __nop_read_index(from - skipped);
        if (skipped)
            copy_shifted(__nop_index(to), source, count, 8 * skipped);
        else
            copy_aligned(__nop_index(to), source, count);
        to += count * WORD;
        from += count * WORD;
    }
    while (to != end) *to++ = *from++;
    return block;
}

void *memcpy(void *to, const void *from, size_t size) {
    return copy_upwards(to, from, size);
}

void *memmove(void *to, const void *from, size_t size) {
    // The difference wraps round to a large number if the target lies below the source.
    if ((uintptr_t)to - (uintptr_t)from >= size) return copy_upwards(to, from, size);
    int is_by_words = is_aligned((uintptr_t)to | (uintptr_t)from);
    for (; size && !(is_by_words && is_aligned(size)); size--)
        ((char *)to)[size - 1] = ((const char *)from)[size - 1];
    for (size_t i = size / WORD; i--;) ((Word *)to)[i] = ((const Word *)from)[i];
    return to;
}

static inline void fill_words(int at, int count, uint32_t word) {
    int end = at + count;
    for (; !__nop_compact() && end - at >= RUN; at += RUN) {
#pragma clang loop unroll(full)
        for (int i = 0; i < RUN; i++) __nop_st(word, at + i);
    }
    while (at != end) __nop_st(word, at++);
}

void *memset(void *block, int value, size_t size) {
    char *at = block;
    while (size) {
        if (is_aligned((uintptr_t)at)) {
            fill_words(__nop_index(at), (int)(size / WORD), (uint8_t)value * (uint32_t)EACH_BYTE);
            at += size / WORD * WORD;
            size %= WORD;
            if (!size) break;
        }
        *at++ = (char)value;
        size--;
    }
    return block;
}

int memcmp(const void *first, const void *second, size_t size) {
    const uint8_t *a = first, *b = second;
    if (!__nop_compact() && is_aligned((uintptr_t)a | (uintptr_t)b))
        for (; size >= WORD && *(const Word *)a == *(const Word *)b; size -= WORD) a += WORD, b += WORD;
    for (; size--; a++, b++)
        if (*a != *b) return *a - *b;
    return 0;
}

void *memchr(const void *block, int value, size_t size) {
    uint32_t pattern = (uint8_t)value * (uint32_t)EACH_BYTE;
    for (const uint8_t *at = block; size; size--, at++) {
        if (!__nop_compact() && is_aligned((uintptr_t)at))
            for (; size > WORD && !zero_bytes(*(const Word *)at ^ pattern); size -= WORD) at += WORD;
        if (*at == (uint8_t)value) return (void *)at;
    }
    return NULL;
}
