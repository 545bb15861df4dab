// The heap: first fit over a list of free blocks in address order, so that neighbours merge.
#include "heap.h"

#include <errno.h>
#include <nop/intrinsics.h>
#include <stdint.h>
#include <string.h>

// Blocks are multiples of GRAIN bytes, and lie so that what follows the size is aligned to it.
typedef struct Block {
    size_t size; // plus TAKEN, unless it is free
    struct Block *next;
} Block;

enum { HEADER = sizeof(size_t), TAKEN = 5 };

static Block *free_blocks;
static Block *heap_end;

static inline Block *after(Block *block, size_t size) {
    return (Block *)((char *)block + size);
}

static inline size_t block_size(size_t bytes) {
    return ((bytes < LARGEST ? bytes : LARGEST) + HEADER + GRAIN - 1) & -(size_t)GRAIN;
}

static Block *block_of(void *memory) {
    Block *block = (Block *)((char *)memory - HEADER);
    if ((uintptr_t)memory % GRAIN || block >= heap_end || block->size % GRAIN != TAKEN)
        __nop_fail("free or realloc of memory that is not allocated, or the heap was overwritten");
    return block;
}

// Returns `size` bytes at the address `at`, which is a free block or the heap's end, or NULL.
// `link` points at the first free block that is not below it.
static Block *take(Block **link, Block *at, size_t size) {
    size_t available = *link && at == *link ? at->size : 0;
    if (available < size && (after(at, available) != heap_end || !__nop_heap_grow(size - available)))
        return NULL;
    if (available > size) {
        Block *rest = after(at, size);
        rest->next = at->next;
        rest->size = available - size;
        *link = rest;
    } else if (available) {
        *link = at->next;
    }
    if (after(at, size) > heap_end) heap_end = after(at, size);
    return at;
}

void *__nop_heap_allocate(size_t bytes) {
    if (!heap_end) {
        Block *start = __nop_heap_grow(GRAIN - HEADER);
        if (start) heap_end = after(start, GRAIN - HEADER);
    }
    size_t size = block_size(bytes);
    Block **link = &free_blocks;
    while (*link && (*link)->size < size && after(*link, (*link)->size) != heap_end) link = &(*link)->next;
    Block *block = heap_end ? take(link, *link ? *link : heap_end, size) : NULL;
    if (!block) {
        errno = ENOMEM;
        return NULL;
    }
    block->size = size + TAKEN;
    return after(block, HEADER);
}

static void merge_with_next(Block *block) {
    if (!block->next || after(block, block->size) != block->next) return;
    block->size += block->next->size;
    block->next = block->next->next;
}

static void release(Block *block) {
    Block *previous = NULL, **link = &free_blocks;
    for (; *link && *link < block; link = &previous->next) previous = *link;
    block->size -= TAKEN;
    block->next = *link;
    *link = block;
    merge_with_next(block);
    if (previous) merge_with_next(previous);
}

void __nop_heap_free(void *memory) {
    release(block_of(memory));
}

// Memory is scarce, so a block grows and shrinks in place where it can.
void *__nop_heap_resize(void *memory, size_t bytes) {
    Block *block = block_of(memory), **link = &free_blocks;
    size_t old = block->size - TAKEN, size = block_size(bytes);
    while (*link && *link < block) link = &(*link)->next;
    if (size < old) {
        after(block, size)->size = old - size + TAKEN;
        release(after(block, size));
    } else if (size > old && !take(link, after(block, old), size - old)) {
        void *moved = __nop_heap_allocate(bytes);
        if (!moved) return NULL;
        memcpy(moved, memory, old - HEADER);
        release(block);
        return moved;
    }
    block->size = size + TAKEN;
    return memory;
}

// Takes more than is asked for, and gives back both ends.
void *__nop_heap_allocate_aligned(size_t alignment, size_t bytes) {
    char *memory = __nop_heap_allocate((bytes < LARGEST ? bytes : LARGEST) + alignment);
    if (!memory) return NULL;
    size_t skipped = -(uintptr_t)memory & (alignment - 1);
    if (skipped) {
        Block *front = block_of(memory);
        after(front, skipped)->size = front->size - skipped;
        front->size = skipped + TAKEN;
        release(front);
    }
    return __nop_heap_resize(memory + skipped, bytes);
}

#define UNLESS_CHECKED(name) __attribute__((weak, alias(#name)))
UNLESS_CHECKED(__nop_heap_allocate) void *__nop_allocate(size_t bytes);
UNLESS_CHECKED(__nop_heap_allocate_aligned) void *__nop_allocate_aligned(size_t alignment, size_t bytes);
UNLESS_CHECKED(__nop_heap_resize) void *__nop_resize(void *memory, size_t bytes);
UNLESS_CHECKED(__nop_heap_free) void __nop_free(void *memory);
