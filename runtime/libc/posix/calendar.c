// POSIX's forms of the calendar's functions.
#include "libc/time/clock.h"

struct tm *gmtime_r(const time_t *seconds, struct tm *parts) {
    return __nop_split_time(*seconds, parts);
}

struct tm *localtime_r(const time_t *seconds, struct tm *parts) {
    return __nop_split_time(*seconds, parts);
}

time_t timegm(struct tm *parts) {
    return mktime(parts);
}

char *asctime_r(const struct tm *parts, char *text) {
    return __nop_time_text(parts, text);
}

char *ctime_r(const time_t *seconds, char *text) {
    struct tm parts;
    return __nop_time_text(__nop_split_time(*seconds, &parts), text);
}

// UTC is the only zone.
void tzset(void) {}
