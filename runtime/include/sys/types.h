#ifndef _NOP_SYS_TYPES_H
#define _NOP_SYS_TYPES_H

#include <nop/features.h>
#include <stddef.h>

typedef long ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned useconds_t;
typedef long suseconds_t;

#ifdef __NOP_POSIX
typedef unsigned char u_char;
typedef unsigned short u_short;
typedef unsigned u_int, uint;
typedef unsigned long u_long;
#endif

/* As in <time.h>. A repeated typedef is allowed in a system header under any standard. */
typedef long long clock_t;
typedef long long time_t;

#endif
