// What files throughout the library use.
#ifndef LIBC_COMMON_H
#define LIBC_COMMON_H

#include <errno.h>

// For a function with several callers. clang would inline it, since it underrates the NOP's cost of that.
#define SHARED __attribute__((noinline))

// For `return refuse(EINVAL);` in a function that gives -1 when it fails.
static inline int refuse(int reason) {
    errno = reason;
    return -1;
}

#endif
