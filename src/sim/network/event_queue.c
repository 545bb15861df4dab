#include "sim/network/event_queue.h"

#include <string.h>

enum { FAN = 1 << EVENT_QUEUE_FAN_BITS };

bool event_queue_init(EventQueue *event_queue, Arena *arena, uint32_t count) {
    for (event_queue->top = 0;; event_queue->top++) {
        uint32_t groups = count ? (count + FAN - 1) / FAN : 1;
        size_t size = (size_t)groups * FAN * sizeof(uint64_t);
        event_queue->levels[event_queue->top] = arena_allocate(arena, size);
        if (!event_queue->levels[event_queue->top]) return false;
        memset(event_queue->levels[event_queue->top], 0xFF, size); // NEVER
        if (count <= 1) return true;
        count = groups;
    }
}

// Takes from below an entry that is known to be due, and gives the end of the list.
static uint32_t *take_below(EventQueue *event_queue, unsigned level, uint32_t index, uint64_t end,
                            uint32_t *due) {
    uint32_t first = index * FAN;
    uint64_t *children = event_queue->levels[level - 1] + first, least = NEVER;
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
            if (children[i] < end) due = take_below(event_queue, level - 1, first + i, end, due);
            least = earlier(least, children[i]);
        }
    }
    event_queue->levels[level][index] = least;
    return due;
}

uint32_t event_queue_take(EventQueue *event_queue, uint64_t end, uint32_t *due) {
    if (event_queue_first(event_queue) >= end) return 0;
    if (event_queue->top) return (uint32_t)(take_below(event_queue, event_queue->top, 0, end, due) - due);
    event_queue->levels[0][0] = NEVER;
    *due = 0;
    return 1;
}
