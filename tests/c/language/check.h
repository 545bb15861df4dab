// The programs here print what they compute, and must print the same on the host. Results are folded into
// one hash for each line, so that they can be many.
#ifndef CHECK_H
#define CHECK_H

#include <stdint.h>
#include <stdio.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define APART __attribute__((noinline))

static uint32_t hash;

static APART void note(uint64_t value) {
    hash = (hash ^ (uint32_t)value) * 16777619 + (uint32_t)(value >> 32) * 31 + (hash >> 15);
}

static APART void report(const char *what) {
    printf("%s %08x\n", what, hash);
    hash = 0;
}

// The optimiser does not know the result.
static APART int opaque(int value) {
    volatile int copy = value;
    return copy;
}

#endif
