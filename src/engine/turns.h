// The arithmetic of turns. While the set of ready threads stays the same, each has one turn a round, so the
// tick of any later turn follows from its place. A place never changes when other threads come or go; only
// its tick does.
#ifndef ENGINE_TURNS_H
#define ENGINE_TURNS_H

#include "machine/unit.h"

// A table, because portable code cannot count on a population-count instruction.
extern const uint8_t slots_in_mask[1 << SLOTS];

// How many of a round's turns come before this place.
ALWAYS_INLINE unsigned turns_before(const Unit *unit, uint64_t place) {
    return slots_in_mask[unit->ready & ((1u << place % SLOTS) - 1)];
}

// The tick of the turn at `place`, which belongs to a ready thread and is still to come.
ALWAYS_INLINE uint64_t turns_tick_of(const Unit *unit, uint64_t place) {
    uint64_t rounds = place / SLOTS - unit->cursor / SLOTS;
    return unit->clock + rounds * slots_in_mask[unit->ready] + turns_before(unit, place) -
           turns_before(unit, unit->cursor);
}

// The first place of this slot that is still to come.
ALWAYS_INLINE uint64_t turns_next_place(const Unit *unit, unsigned slot) {
    return unit->cursor + (slot - unit->cursor) % SLOTS;
}

void turns_give(Unit *unit, uint32_t count);

// Gives out the turns before `tick`. They must all be owed for instructions that were run ahead.
ALWAYS_INLINE void turns_catch_up(Unit *unit, uint64_t tick) {
    if (unit->ready && tick > unit->clock) turns_give(unit, (uint32_t)(tick - unit->clock));
    unit->clock = tick;
}

#endif
