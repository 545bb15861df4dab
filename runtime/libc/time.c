#include <nop.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { TICKS_PER_MICROSECOND = CLOCKS_PER_SEC / 1000000 };

// The machine's clock has 32 bits. This one goes on as long as it is read at least once in 2^32 ticks.
clock_t clock(void) {
    static clock_t ticks;
    return ticks += nop_now() - (nop_word)ticks;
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
        clock();
    }
    return 0;
}

unsigned sleep(unsigned seconds) {
    while (seconds--) usleep(1000000);
    return 0;
}
