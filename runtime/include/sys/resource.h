#ifndef _NOP_SYS_RESOURCE_H
#define _NOP_SYS_RESOURCE_H

#include <sys/time.h>

#define RUSAGE_SELF 0

struct rusage {
    struct timeval ru_utime, ru_stime; /* the time since reset, and 0 */
    long ru_maxrss;                    /* KiB: the memory of a unit, less what the heap can still take */
};

int getrusage(int, struct rusage *);

#endif
