// POSIX's clocks, dates and sleeps.
#include <errno.h>
#include <sys/time.h>
#include <unistd.h>

#include "libc/common.h"
#include "libc/time/clock.h"

enum { MILLION = 1000000, BILLION = 1000000000 };

static int is_clock(clockid_t id) {
    return id >= CLOCK_REALTIME && id <= CLOCK_MONOTONIC_RAW;
}

int clock_gettime(clockid_t id, struct timespec *now) {
    if (!is_clock(id)) return refuse(EINVAL);
    *now = __nop_time_now();
    return 0;
}

int clock_getres(clockid_t id, struct timespec *resolution) {
    if (!is_clock(id)) return refuse(EINVAL);
    if (resolution) *resolution = (struct timespec){0, NANOSECONDS_PER_TICK};
    return 0;
}

int gettimeofday(struct timeval *result, void *zone) {
    struct timespec now = __nop_time_now();
    if (result) *result = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
    if (zone) *(struct timezone *)zone = (struct timezone){0, 0};
    return 0;
}

int nanosleep(const struct timespec *duration, struct timespec *left) {
    (void)left; // nothing interrupts a sleep
    if (duration->tv_sec < 0 || duration->tv_nsec < 0 || duration->tv_nsec >= BILLION) return refuse(EINVAL);
    __nop_sleep((uint64_t)duration->tv_sec,
                (uint32_t)(duration->tv_nsec + NANOSECONDS_PER_TICK - 1) / NANOSECONDS_PER_TICK);
    return 0;
}

int usleep(useconds_t microseconds) {
    __nop_sleep(microseconds / MILLION, microseconds % MILLION * (uint32_t)(CLOCKS_PER_SEC / MILLION));
    return 0;
}

unsigned sleep(unsigned seconds) {
    __nop_sleep(seconds, 0);
    return 0;
}
