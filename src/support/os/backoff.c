#include "support/os/backoff.h"

#include <sched.h>

#include "support/os/clock.h"

#define YIELD_TIME (2 * MILLISECOND)
#define SLOW_YIELD (MILLISECOND / 2)
#define CROWDED_TIME (50 * MILLISECOND)

static void relax(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
}

bool backoff_pause(Backoff *backoff) {
    uint64_t before = backoff->latest = clock_now();
    if (!backoff->began) backoff->began = before;
    if (backoff_waited(backoff) < backoff->spin_time)
        relax();
    else if (backoff_waited(backoff) < YIELD_TIME && before >= backoff->crowded_until)
        sched_yield();
    else
        return false;
    backoff->latest = clock_now();
    backoff->spent += backoff->latest - before;
    // Yielding to a partner is quick, but another program keeps the core for a whole time slice.
    if (backoff->latest - before > SLOW_YIELD) backoff->crowded_until = backoff->latest + CROWDED_TIME;
    return true;
}
