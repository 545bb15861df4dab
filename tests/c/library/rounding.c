// The basic operations on many awkward operands: one checksum for each operation and block of them.
// Usage: rounding BLOCKS [verbose]
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "operands.h"

enum { BLOCK = 1000, MOST_OPERATIONS = 48 };

static uint32_t sums[MOST_OPERATIONS];
static int operation, is_verbose;

static void note(uint64_t bits) {
    sums[operation] = (sums[operation] * 31 + (uint32_t)bits) * 31 + (uint32_t)(bits >> 32);
    if (is_verbose) printf(" %d:%llx", operation, (unsigned long long)bits);
    operation++;
}

// Machines differ in the bits of a NaN.
#define NOTE(Real, Bits, infinite)                             \
    static void note_##Real(Real x) {                          \
        Bits bits;                                             \
        __builtin_memcpy(&bits, &x, sizeof bits);              \
        note((Bits)(bits << 1) > (Bits)(infinite) ? 1 : bits); \
    }
NOTE(double, uint64_t, 0x7ffULL << 53)
NOTE(float, uint32_t, 0xffU << 24)

// Often with the long runs of equal bits that make ties and carries.
static uint64_t random_fraction(void) {
    uint32_t shape = random_word();
    uint64_t two_bits = (1ULL << shape % 64) + (1ULL << shape / 64 % 64);
    switch (shape >> 29) {
    case 0: return 0;
    case 1: return two_bits - shape / 4096 % 3;
    case 2: return -two_bits;
    default: return random_integer();
    }
}

// Favours both ends of the range, and fields close to that of `other`.
static uint64_t random_bits(uint64_t other, int width, int fraction) {
    uint32_t top = (1U << (width - fraction - 1)) - 1, shape = random_word(), pick = shape >> 8;
    uint32_t near = (uint32_t)(other >> fraction), field;
    uint64_t bits = shape & 0x60 ? random_fraction() : other + pick % 5 - 2;
    switch (shape % 8) {
    case 0: field = pick % 3; break;
    case 1: field = top - pick % 3; break;
    case 2: field = pick; break;
    case 3: field = near + pick % 3 - 1; break;
    case 4: field = near + pick % 128 - 64; break;
    case 5: field = top / 2 - near + pick % 64 - 60; break; // the product underflows
    default: field = top / 2 - 3 + pick % 70;
    }
    return (uint64_t)(shape >> 31) << (width - 1) | (uint64_t)(field & top) << fraction |
           (bits & ((1ULL << fraction) - 1));
}

#define TRY(Real, Bits, fraction, suffix)                                                             \
    static void try_##Real(int64_t n) {                                                               \
        Bits a = (Bits)random_bits(0, 8 * sizeof a, fraction),                                        \
             b = (Bits)random_bits(a, 8 * sizeof a, fraction);                                        \
        Real x, y;                                                                                    \
        __builtin_memcpy(&x, &a, sizeof x);                                                           \
        __builtin_memcpy(&y, &b, sizeof y);                                                           \
        note(a), note(b);                                                                             \
        note_##Real(x + y), note_##Real(x - y), note_##Real(x *y), note_##Real(x / y);                \
        note_##Real(sqrt##suffix(x));                                                                 \
        note((x < y) | (x <= y) << 1 | (x > y) << 2 | (x >= y) << 3 | (x == y) << 4 | (x != y) << 5); \
        note_float((float)x), note_double(x);                                                         \
        note_##Real((Real)n), note_##Real((Real)(int32_t)n), note_##Real((Real)(uint32_t)n);          \
        note(fabs##suffix(x) < 2e9F ? (uint64_t)(int32_t)x : 0);                                      \
        note(fabs##suffix(x) < 9e18F ? (uint64_t)(int64_t)x : 0);                                     \
    }
TRY(double, uint64_t, 52, )
TRY(float, uint32_t, 23, f)

int main(int argc, char **argv) {
    is_verbose = argc > 2;
    for (int blocks = argc > 1 ? atoi(argv[1]) : 1; blocks; blocks--) {
        for (int i = 0; i < BLOCK; i++) {
            uint64_t a = random_fraction(), b = random_fraction();
            operation = 0;
            try_double((int64_t)a);
            try_float((int64_t)a);
            note(b ? a / b : 0);
            note(b + 1 > 1 ? (uint64_t)((int64_t)a % (int64_t)b) : 0);
            if (is_verbose) putchar('\n');
        }
        for (int i = 0; i < operation; i++) printf("%x ", (unsigned)sums[i]);
        putchar('\n');
    }
    return 0;
}
