#include <nop.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { TICKS_PER_MICROSECOND = CLOCKS_PER_SEC / 1000000 };

clock_t clock(void) {
    return (clock_t)nop_ticks();
}

time_t time(time_t *result) {
    time_t seconds = clock() / CLOCKS_PER_SEC;
    if (result) *result = seconds;
    return seconds;
}

double difftime(time_t later, time_t earlier) {
    return (double)(later - earlier);
}

int usleep(unsigned microseconds) {
    fflush(NULL);
    while (microseconds) {
        unsigned step = microseconds < 10000000 ? microseconds : 10000000;
        nop_sleep((int32_t)step * TICKS_PER_MICROSECOND);
        microseconds -= step;
    }
    return 0;
}

unsigned sleep(unsigned seconds) {
    while (seconds--) usleep(1000000);
    return 0;
}
