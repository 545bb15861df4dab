// Lets an engine learn that code which it has decoded was overwritten. The engine sets it up and clears it.
#ifndef MACHINE_WATCH_H
#define MACHINE_WATCH_H

#include <stdbool.h>

#include "isa/isa.h"
#include "support/compiler.h"

typedef struct CodeWatch {
    uint16_t first, count;        // the watched words
    uint16_t hit_first, hit_last; // they enclose the watched words that changed
    bool hit;
} CodeWatch;

// To be called before a word of memory is replaced.
ALWAYS_INLINE void watch_store(CodeWatch *watch, const Word *memory, uint32_t address, Word value) {
    if (LIKELY(address - watch->first >= watch->count) || memory[address] == value) return;
    if (!watch->hit || address < watch->hit_first) watch->hit_first = (uint16_t)address;
    if (!watch->hit || address > watch->hit_last) watch->hit_last = (uint16_t)address;
    watch->hit = true;
}

#endif
