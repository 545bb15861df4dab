// How a thread waits for others that are expected within microseconds: it spins, then yields, and then should
// sleep.
#ifndef SUPPORT_OS_BACKOFF_H
#define SUPPORT_OS_BACKOFF_H

#include <stdbool.h>
#include <stdint.h>

// One for each thread. Times are in nanoseconds.
typedef struct Backoff {
    uint64_t spin_time;     // 0 where those waited for may need this very core
    uint64_t spent;         // spinning and yielding, in all
    uint64_t began, latest; // the readings of the clock in the current wait
    uint64_t crowded_until;
} Backoff;

static inline void backoff_begin(Backoff *backoff) {
    backoff->began = backoff->latest = 0;
}

static inline uint64_t backoff_waited(const Backoff *backoff) {
    return backoff->latest - backoff->began;
}

// Lets a moment pass. False, at once, if the caller should sleep instead.
bool backoff_pause(Backoff *backoff);

#endif
