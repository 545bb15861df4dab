// When each processor of a partition has its next event. A tree of minima finds those that are due, in index
// order, without looking at the rest.
#ifndef SIM_NETWORK_EVENT_QUEUE_H
#define SIM_NETWORK_EVENT_QUEUE_H

#include "sim/machine/switch/token.h"
#include "support/arena.h"

enum { EVENT_QUEUE_FAN_BITS = 3, EVENT_QUEUE_MAX_LEVELS = 9 };

typedef struct EventQueue {
    uint64_t *levels[EVENT_QUEUE_MAX_LEVELS]; // level 0 has an entry for each processor; the top one has a
                                              // single entry
    unsigned top;
} EventQueue;

bool event_queue_init(EventQueue *event_queue, Arena *arena, uint32_t count);

static inline uint64_t event_queue_first(const EventQueue *event_queue) {
    return event_queue->levels[event_queue->top][0];
}

// Has no effect if an earlier event is noted already.
static inline void event_queue_note(EventQueue *event_queue, uint32_t index, uint64_t tick) {
    for (unsigned level = 0; level <= event_queue->top && tick < event_queue->levels[level][index]; level++) {
        event_queue->levels[level][index] = tick;
        index >>= EVENT_QUEUE_FAN_BITS;
    }
}

// Removes the events before `end`, writes their processors to `due` and gives their number.
// `due` needs room for one more than all processors.
uint32_t event_queue_take(EventQueue *event_queue, uint64_t end, uint32_t *due);

#endif
