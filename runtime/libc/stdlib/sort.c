// Sorting and searching.
#include <stdint.h>
#include <stdlib.h>

typedef int Compare(const void *, const void *);
typedef uint32_t __attribute__((may_alias)) Word;

#define SWAP_AS(Type)                                  \
    for (size_t i = 0; i < size / sizeof(Type); i++) { \
        Type kept = ((Type *)a)[i];                    \
        ((Type *)a)[i] = ((Type *)b)[i];               \
        ((Type *)b)[i] = kept;                         \
    }

static void swap(char *a, char *b, size_t size) {
    if (((uintptr_t)a | size) % sizeof(Word) == 0) {
        SWAP_AS(Word)
    } else {
        SWAP_AS(char)
    }
}

// Shell's method: no recursion, no extra memory, and quick for as many items as a unit can hold.
void qsort(void *items, size_t count, size_t size, Compare *compare) {
    char *first = items, *end = first + count * size;
    size_t gap = 1;
    while (gap < count / 3) gap = 3 * gap + 1;
    for (; gap; gap /= 3) {
        size_t stride = gap * size;
        for (char *next = first + stride; next < end; next += size)
            for (char *at = next; at >= first + stride && compare(at - stride, at) > 0; at -= stride)
                swap(at - stride, at, size);
    }
}

void *bsearch(const void *key, const void *items, size_t count, size_t size, Compare *compare) {
    while (count) {
        const char *middle = (const char *)items + count / 2 * size;
        int order = compare(key, middle);
        if (order == 0) return (void *)middle;
        if (order > 0) {
            items = middle + size;
            count--;
        }
        count /= 2;
    }
    return NULL;
}
