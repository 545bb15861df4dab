// The checked heap of -fsanitize=heap. Each block has guard bytes on both sides. A freed one is filled with a
// pattern and kept out of use for a while, so that a second free, or a write to it, still finds it as it was.
#include "libc/stdlib/heap.h"

#include <errno.h>
#include <nop/platform.h>
#include <string.h>

#include "libc/stdlib/exit.h"

const char __nop_checked_heap = 1; // nopcc asks the linker for this name

enum {
    GUARD = 0xfd,
    FRESH = 0xcd, // what malloc's memory holds, so that reading it before writing shows
    FREED = 0xdd,
    LEAST_GUARD = 12,       // bytes, on either side
    MOST_HELD_BYTES = 4096, // in freed blocks; the newest is held whatever its size
    SEAL = 0x5ea1ed
};

// The program's bytes follow at `lead` bytes from here.
typedef struct Block {
    struct Block *next;
    size_t lead, size;
    nop_word tick; // of its allocation
    uintptr_t seal;
} Block;

static Block *in_use, *held; // the newest first

static uintptr_t seal_of(const Block *block) {
    return ((uintptr_t)block->next + block->lead + block->size + block->tick) ^ SEAL;
}

static void set_next(Block *block, Block *next) {
    block->next = next;
    block->seal = seal_of(block);
}

static unsigned char *memory_of(Block *block) {
    return (unsigned char *)block + block->lead;
}

static void describe(const Block *block, const char *mistake, int offset) {
    __nop_complain("heap: %s a block of %d bytes, allocated in tick %d", mistake, (int)block->size,
                   (int)block->tick);
    __nop_complain(offset ? ", at offset %d\n" : "\n", offset);
}

// The offset of the first byte in [from, to) that is not the pattern, or `to`.
static int find_change(Block *block, int from, int to, int pattern) {
    while (from < to && memory_of(block)[from] == pattern) from++;
    return from;
}

static Block *sealed(Block *block) {
    if (block && block->seal != seal_of(block))
        __nop_fail("heap overrun: the record of a block was overwritten, from the block before it or by an "
                   "underrun");
    return block;
}

static void check_guards(Block *block) {
    int size = (int)block->size, after = find_change(block, size, size + LEAST_GUARD, GUARD);
    if (after < size + LEAST_GUARD) {
        describe(block, "a write past the end of", after);
        __nop_fail("heap overrun: a block was written past its end");
    }
    int before = find_change(block, (int)(sizeof *block - block->lead), 0, GUARD);
    if (before) {
        describe(block, "a write before the start of", before);
        __nop_fail("heap underrun: a block was written before its start");
    }
}

static void check_held(Block *block) {
    int offset = find_change(block, 0, (int)block->size, FREED);
    if (offset < (int)block->size) {
        describe(block, "a write, after it was freed, to", offset);
        __nop_fail("use after free: a block was written after it was freed");
    }
    check_guards(block);
}

// Gives back all but the newest freed blocks.
static void release_held(size_t most_bytes) {
    Block *last = most_bytes ? sealed(held) : NULL;
    for (size_t bytes = 0; last && sealed(last->next) && (bytes += last->lead + last->size) < most_bytes;)
        last = last->next;
    Block *block = last ? last->next : held;
    if (last)
        set_next(last, NULL);
    else
        held = NULL;
    while (sealed(block)) {
        Block *next = block->next;
        check_held(block);
        __nop_heap_free(block);
        block = next;
    }
}

void *__nop_allocate_aligned(size_t alignment, size_t bytes) {
    if (alignment < GRAIN) alignment = GRAIN;
    size_t lead = (sizeof(Block) + LEAST_GUARD + alignment - 1) & -alignment;
    size_t whole = lead + (bytes < LARGEST ? bytes : LARGEST) + LEAST_GUARD;
    int kept = errno;
    Block *block = __nop_heap_allocate_aligned(alignment, whole);
    if (!block) {
        errno = kept;
        release_held(0);
        block = __nop_heap_allocate_aligned(alignment, whole);
        if (!block) return NULL;
    }
    memset(block, GUARD, whole);
    *block = (Block){.lead = lead, .size = bytes, .tick = nop_now()};
    set_next(block, in_use);
    in_use = block;
    return memset(memory_of(block), FRESH, bytes);
}

void *__nop_allocate(size_t bytes) {
    return __nop_allocate_aligned(GRAIN, bytes);
}

// The block in use that the program was given as `memory`, and the one before it in the list.
static Block *find(const unsigned char *memory, Block **previous) {
    *previous = NULL;
    for (Block *block = in_use; sealed(block); *previous = block, block = block->next) {
        if (memory == memory_of(block)) return block;
        if (memory < memory_of(block) || memory > memory_of(block) + block->size) continue;
        describe(block, "free or realloc of a pointer into", memory - memory_of(block));
        __nop_fail("invalid free: the pointer is not the start of its block");
    }
    for (Block *block = held; sealed(block); block = block->next) {
        if (memory != memory_of(block)) continue;
        describe(block, "a second free, or a realloc after the first, of", 0);
        __nop_fail("double free: the block has already been freed");
    }
    __nop_fail("invalid free: the memory is not from malloc, or was freed long ago");
}

void __nop_free(void *memory) {
    Block *previous, *block = find(memory, &previous);
    check_guards(block);
    if (previous)
        set_next(previous, block->next);
    else
        in_use = block->next;
    memset(memory, FREED, block->size);
    set_next(block, held);
    held = block;
    release_held(MOST_HELD_BYTES);
}

// A block always moves, so that a pointer to the old one is soon found out.
void *__nop_resize(void *memory, size_t bytes) {
    Block *previous;
    size_t size = find(memory, &previous)->size;
    void *moved = __nop_allocate(bytes);
    if (!moved) return NULL;
    memcpy(moved, memory, size < bytes ? size : bytes);
    __nop_free(memory);
    return moved;
}

void __nop_check_heap(void) {
    for (Block *block = in_use; sealed(block); block = block->next) check_guards(block);
    for (Block *block = held; sealed(block); block = block->next) check_held(block);
}
