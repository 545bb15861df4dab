#include "sim/network/event_queue.h"

#include <string.h>

enum { FAN = 1 << AGENDA_FAN_BITS };

bool agenda_init(Agenda *agenda, Arena *arena, uint32_t count) {
    for (agenda->top = 0;; agenda->top++) {
        uint32_t groups = count ? (count + FAN - 1) / FAN : 1;
        size_t size = (size_t)groups * FAN * sizeof(uint64_t);
        agenda->levels[agenda->top] = arena_allocate(arena, size);
        if (!agenda->levels[agenda->top]) return false;
        memset(agenda->levels[agenda->top], 0xFF, size); // NEVER
        if (count <= 1) return true;
        count = groups;
    }
}

// Takes from below an entry that is known to be due, and gives the end of the list.
static uint32_t *take_below(Agenda *agenda, unsigned level, uint32_t index, uint64_t end, uint32_t *due) {
    uint32_t first = index * FAN;
    uint64_t *children = agenda->levels[level - 1] + first, least = NEVER;
    if (level == 1) {
        for (uint32_t i = 0; i < FAN; i++) { // without branches, which the host could not predict
            bool is_due = children[i] < end;
            *due = first + i;
            due += is_due;
            children[i] |= -(uint64_t)is_due;
            least = earlier(least, children[i]);
        }
    } else {
        for (uint32_t i = 0; i < FAN; i++) {
            if (children[i] < end) due = take_below(agenda, level - 1, first + i, end, due);
            least = earlier(least, children[i]);
        }
    }
    agenda->levels[level][index] = least;
    return due;
}

uint32_t agenda_take(Agenda *agenda, uint64_t end, uint32_t *due) {
    if (agenda_first(agenda) >= end) return 0;
    if (agenda->top) return (uint32_t)(take_below(agenda, agenda->top, 0, end, due) - due);
    agenda->levels[0][0] = NEVER;
    *due = 0;
    return 1;
}
