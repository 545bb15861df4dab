#ifndef _NOP_SYS_TYPES_H
#define _NOP_SYS_TYPES_H

#include <stddef.h>

typedef long ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned useconds_t;
typedef long suseconds_t;

/* As in <time.h>. A repeated typedef is allowed in a system header under any standard. */
typedef long long clock_t;
typedef long long time_t;

#endif
