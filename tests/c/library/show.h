// Prints a value with its line, so that a difference from the host's output explains itself.
#ifndef SHOW_H
#define SHOW_H

#include <errno.h>
#include <stdio.h>

static inline __attribute__((noinline)) void show_value(int line, long long value, int has_errno) {
    int number = errno;
    printf(has_errno && number ? "line %d: %lld, errno %d\n" : "line %d: %lld\n", line, value, number);
}

#define SHOW(expression) show_value(__LINE__, (long long)(expression), 0)
#define SHOW_ERRNO(expression) (errno = 0, show_value(__LINE__, (long long)(expression), 1))

#endif
