#ifndef _NOP_TIME_H
#define _NOP_TIME_H

#include <stddef.h>

// The machine has no calendar: both clocks count from its reset, at the default 100 MHz.
typedef long long clock_t;
typedef long long time_t;
#define CLOCKS_PER_SEC ((clock_t)100000000)

clock_t clock(void);
time_t time(time_t *);
double difftime(time_t, time_t);

#endif
