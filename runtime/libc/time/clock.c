// The clocks of standard C.
#include "clock.h"

#include <nop.h>

#include "libc/stdio/stream.h"

clock_t clock(void) {
    return (clock_t)nop_ticks();
}

time_t time(time_t *result) {
    time_t seconds = (time_t)(nop_ticks() / CLOCKS_PER_SEC);
    if (result) *result = seconds;
    return seconds;
}

double difftime(time_t later, time_t earlier) {
    return later < earlier ? -(double)((uint64_t)earlier - (uint64_t)later)
                           : (double)((uint64_t)later - (uint64_t)earlier);
}

struct timespec __nop_time_now(void) {
    uint64_t ticks = nop_ticks(), seconds = ticks / CLOCKS_PER_SEC;
    uint32_t rest = (uint32_t)ticks - (uint32_t)seconds * (uint32_t)CLOCKS_PER_SEC;
    return (struct timespec){(time_t)seconds, (long)rest * NANOSECONDS_PER_TICK};
}

int timespec_get(struct timespec *now, int base) {
    if (base != TIME_UTC) return 0;
    *now = __nop_time_now();
    return base;
}

// In steps, since the machine cannot wait for 2^31 ticks or more.
void __nop_sleep(uint64_t seconds, uint32_t ticks) {
    enum { LONGEST_STEP = 20 };
    __nop_flush();
    for (; seconds > LONGEST_STEP; seconds -= LONGEST_STEP) nop_sleep(LONGEST_STEP * CLOCKS_PER_SEC);
    nop_sleep((int32_t)((uint32_t)seconds * (uint32_t)CLOCKS_PER_SEC + ticks));
}
