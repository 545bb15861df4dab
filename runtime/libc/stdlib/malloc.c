#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "heap.h"

void *malloc(size_t bytes) {
    return __nop_allocate(bytes);
}

void *calloc(size_t count, size_t size) {
    size_t bytes = size && count > LARGEST / size ? LARGEST : count * size;
    void *memory = __nop_allocate(bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

void *aligned_alloc(size_t alignment, size_t bytes) {
    if (__builtin_popcount(alignment) != 1) {
        errno = EINVAL;
        return NULL;
    }
    return __nop_allocate_aligned(alignment < LARGEST ? alignment : LARGEST, bytes);
}

void *realloc(void *memory, size_t bytes) {
    return memory ? __nop_resize(memory, bytes) : __nop_allocate(bytes);
}

void free(void *memory) {
    if (memory) __nop_free(memory);
}
