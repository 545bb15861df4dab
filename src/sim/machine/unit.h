// A processing unit: memory, eight thread slots, and whose turn it is.
#ifndef SIM_MACHINE_UNIT_H
#define SIM_MACHINE_UNIT_H

#include "sim/machine/thread.h"
#include "support/compiler.h"

// A unit without memory is dormant: it has never been sent anything, so slot 0 has completed the ROM's first
// instruction in tick 0 and blocked on the second in tick 1.
enum { DORMANT_TICKS = 2 };

typedef struct Unit {
    _Alignas(CACHE_LINE) Word *memory;
    uint16_t ready;    // slots that take turns
    uint16_t occupied; // slots that are not free

    // Turns go round by round, and a turn's place is round * SLOTS + slot. Before tick `clock`, the last turn
    // had the place `cursor` - 1. The step engine keeps only the slot, and none of the rest.
    uint64_t cursor, clock;
    uint64_t origin; // the tick at which round 0 would have begun, had the same slots always been ready
    const uint8_t *offsets; // for each slot, how many ready ones come before it; then how many there are
    Thread *next;           // the ready threads, by ascending `turn`

    _Alignas(CACHE_LINE) Thread *threads[SLOTS]; // NULL until first started
} Unit;

ALWAYS_INLINE void unit_store(Unit *unit, uint32_t address, Word value) {
    unit->memory[address] = value;
}

// The instructions that a thread has completed by the unit's clock: not those that it has only run ahead.
static inline uint64_t unit_thread_cycles(const Unit *unit, const Thread *thread) {
    return thread->cycles - (thread->turn > unit->cursor ? (thread->turn - unit->cursor) / SLOTS : 0);
}

static inline uint64_t unit_cycles(const Unit *unit) {
    uint64_t sum = 0;
    for (unsigned slot = 0; slot < SLOTS; slot++)
        if (unit->threads[slot]) sum += unit_thread_cycles(unit, unit->threads[slot]);
    return sum;
}

#endif
