#ifndef _NOP_LIMITS_H
#define _NOP_LIMITS_H

#include <nop/features.h>

#define MB_LEN_MAX 4

#ifdef __NOP_POSIX
#define HOST_NAME_MAX 64
#define NAME_MAX 255
#define PATH_MAX 257
#define SSIZE_MAX __LONG_MAX__
#endif

#include_next <limits.h> /* clang's */

#endif
