// What the functions of time share.
#ifndef LIBC_TIME_CLOCK_H
#define LIBC_TIME_CLOCK_H

#include <stdint.h>
#include <time.h>

enum { NANOSECONDS_PER_TICK = 1000000000 / CLOCKS_PER_SEC };

struct timespec __nop_time_now(void);

// `ticks` is at most a second's.
void __nop_sleep(uint64_t seconds, uint32_t ticks);

// As gmtime_r and asctime_r, whose names a program may use for its own ends.
struct tm *__nop_split_time(time_t seconds, struct tm *parts);
char *__nop_time_text(const struct tm *parts, char *text);

// The seconds since 1970. The fields may lie outside their ranges.
time_t __nop_join_time(const struct tm *parts);

static inline int is_leap_year(int since_1900) {
    return since_1900 % 4 == 0 && (since_1900 % 100 != 0 || (since_1900 % 400 + 300) % 400 == 0);
}

#endif
