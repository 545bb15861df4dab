// The arithmetic of turns. While the set of ready threads stays the same, each has one turn a round, so the
// tick of any later turn follows from its place. A place never changes when other threads come or go; only
// its tick does.
#ifndef SIM_ENGINE_TURNS_H
#define SIM_ENGINE_TURNS_H

#include "sim/machine/unit.h"
#include "support/assert.h"

// Unit.offsets for each set of ready slots.
extern const uint8_t turn_offsets[1 << SLOTS][2 * SLOTS];

// How many turns come before this place, had the same slots always been ready.
ALWAYS_INLINE uint64_t turns_before(const Unit *unit, uint64_t place) {
    return place / SLOTS * unit->offsets[SLOTS] + unit->offsets[place % SLOTS];
}

// To be called when the ready slots have changed, as of the unit's clock.
ALWAYS_INLINE void turns_anchor(Unit *unit) {
    unit->offsets = turn_offsets[unit->ready];
    unit->origin = unit->clock - turns_before(unit, unit->cursor);
}

// The tick of the unit's next real turn.
ALWAYS_INLINE uint64_t turns_next_tick(const Unit *unit) {
    return unit->next ? unit->origin + turns_before(unit, unit->next->turn) : NEVER;
}

// The first place of this slot that is still to come.
ALWAYS_INLINE uint64_t turns_next_place(const Unit *unit, unsigned slot) {
    return unit->cursor + (slot - unit->cursor) % SLOTS; // the difference may wrap: SLOTS divides 2^64
}

// Enters a ready thread in the unit's list, with its next real turn at `place`.
ALWAYS_INLINE void turns_enter(Unit *unit, Thread *thread, uint64_t place) {
    ASSERT(place >= unit->cursor && place % SLOTS == thread_slot(thread));
    Thread **link = &unit->next;
    while (*link && (*link)->turn < place) link = &(*link)->after;
    thread->turn = place;
    thread->after = *link;
    *link = thread;
}

// Moves the cursor on by `count` turns.
void turns_give(Unit *unit, uint32_t count);

// Gives out the turns before `tick`. They must all be owed for instructions that were run ahead.
ALWAYS_INLINE void turns_catch_up(Unit *unit, uint64_t tick) {
    ASSERT(tick <= turns_next_tick(unit));
    if (tick > unit->clock && unit->ready) turns_give(unit, (uint32_t)(tick - unit->clock));
    unit->clock = tick;
}

#endif
