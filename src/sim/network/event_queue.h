// When each processor of a partition has its next event. A tree of minima finds those that are due, in index
// order, without looking at the rest.
#ifndef SIM_NETWORK_EVENT_QUEUE_H
#define SIM_NETWORK_EVENT_QUEUE_H

#include "sim/machine/switch/token.h"
#include "support/arena.h"

enum { AGENDA_FAN_BITS = 3, AGENDA_MAX_LEVELS = 9 };

typedef struct Agenda {
    uint64_t
        *levels[AGENDA_MAX_LEVELS]; // level 0 has an entry for each processor; the top one has a single entry
    unsigned top;
} Agenda;

bool agenda_init(Agenda *agenda, Arena *arena, uint32_t count);

static inline uint64_t agenda_first(const Agenda *agenda) {
    return agenda->levels[agenda->top][0];
}

// Has no effect if an earlier event is noted already.
static inline void agenda_note(Agenda *agenda, uint32_t index, uint64_t tick) {
    for (unsigned level = 0; level <= agenda->top && tick < agenda->levels[level][index]; level++) {
        agenda->levels[level][index] = tick;
        index >>= AGENDA_FAN_BITS;
    }
}

// Removes the events before `end`, writes their processors to `due` and gives their number.
// `due` needs room for one more than all processors.
uint32_t agenda_take(Agenda *agenda, uint64_t end, uint32_t *due);

#endif
