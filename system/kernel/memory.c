// The unit's spare memory is its agent's heap.
#include <stdlib.h>

#include "agent.h"

static size_t capacity, used;

static void measure(void) {
    if (!capacity) capacity = __nop_heap_room();
}

void *allocate(size_t bytes) {
    measure();
    void *block = malloc(bytes);
    if (block) used += bytes;
    return block;
}

void release(void *block, size_t bytes) {
    free(block);
    used -= bytes;
}

nop_word free_words(void) {
    measure();
    return (capacity - used) / sizeof(nop_word);
}

nop_word address_in_unit(const void *block) {
    return __nop_word_address(block, __nop_image_words());
}
