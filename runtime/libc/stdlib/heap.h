// The heap in two layers. malloc and its relatives call the upper one, which is the lower one unless the
// program is linked with the checked heap (runtime/sanitize).
#ifndef LIBC_STDLIB_HEAP_H
#define LIBC_STDLIB_HEAP_H

#include <stddef.h>

enum {
    GRAIN = 16,       // every block is aligned to this
    LARGEST = 1 << 16 // more than a unit has, and far from overflowing a sum
};

// No pointer here is null. An alignment is a power of two, up to LARGEST. Failing sets errno.
void *__nop_allocate(size_t bytes);
void *__nop_allocate_aligned(size_t alignment, size_t bytes);
void *__nop_resize(void *memory, size_t bytes);
void __nop_free(void *memory);

void *__nop_heap_allocate(size_t bytes);
void *__nop_heap_allocate_aligned(size_t alignment, size_t bytes);
void *__nop_heap_resize(void *memory, size_t bytes);
void __nop_heap_free(void *memory);

#endif
