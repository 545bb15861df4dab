#ifndef _NOP_SYS_PARAM_H
#define _NOP_SYS_PARAM_H

#include <limits.h>
#include <sys/types.h>

#define MAXHOSTNAMELEN 64
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
