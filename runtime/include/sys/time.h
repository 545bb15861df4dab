#ifndef _NOP_SYS_TIME_H
#define _NOP_SYS_TIME_H

#include <sys/types.h>
#include <time.h>

struct timeval {
    time_t tv_sec;
    suseconds_t tv_usec;
};

struct timezone {
    int tz_minuteswest, tz_dsttime;
};

int gettimeofday(struct timeval *, void *);

#define timerclear(t) ((t)->tv_sec = 0, (t)->tv_usec = 0)
#define timerisset(t) ((t)->tv_sec || (t)->tv_usec)
#define timercmp(a, b, relation) \
    ((a)->tv_sec == (b)->tv_sec ? (a)->tv_usec relation(b)->tv_usec : (a)->tv_sec relation(b)->tv_sec)
#define timeradd(a, b, sum)                                                   \
    do {                                                                      \
        suseconds_t __microseconds = (a)->tv_usec + (b)->tv_usec;             \
        (sum)->tv_sec = (a)->tv_sec + (b)->tv_sec + __microseconds / 1000000; \
        (sum)->tv_usec = __microseconds % 1000000;                            \
    } while (0)
#define timersub(a, b, difference)                                               \
    do {                                                                         \
        suseconds_t __microseconds = (a)->tv_usec - (b)->tv_usec;                \
        (difference)->tv_sec = (a)->tv_sec - (b)->tv_sec - (__microseconds < 0); \
        (difference)->tv_usec = (__microseconds + 1000000) % 1000000;            \
    } while (0)

#endif
