// Pointers to constants take every road that a pointer can. A load that the translator wrongly takes for one
// of variables alone faults.
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static const int primes[] = {2, 3, 5, 7, 11, 13, 17, 19};
static const short squares[] = {0, 1, 4, 9, -16, 25, 36, 49};
static const char *const words[] = {"zero", "one", "two", "three"};
static const _Alignas(64) unsigned char last[8] = {1, 2, 3, 4, 5, 6, 7, 200};
static const struct __attribute__((packed)) Packed {
    char tag;
    int value;
} packed[] = {{1, 0x12345678}, {2, -99}, {3, 7777}};

static int counts[] = {20, 30, 50, 70, 110, 130, 170, 190};
static const int *preset[] = {counts + 1, primes + 1};

// Each road has a function of its own to read with, so that no other vouches for it.
#define READER(name)                                   \
    static APART int name(const int *pointer) {        \
        return pointer[0] + 1000 * pointer[opaque(1)]; \
    }
READER(read_heap)
READER(read_bytes)
READER(read_variadic)
READER(read_indirect)
READER(read_result)
READER(read_wide)
READER(read_preset)
READER(read_tagged)
READER(read_offset)

static APART void copy_bytes(volatile unsigned char *to, const volatile unsigned char *from, int count) {
    while (count--) *to++ = *from++;
}

static APART int variadic(int count, ...) {
    va_list arguments;
    va_start(arguments, count);
    int sum = 0;
    while (count--) sum += read_variadic(va_arg(arguments, const int *));
    va_end(arguments);
    return sum;
}

static APART const int *either(int which) {
    return which ? primes + 2 : counts + 2;
}

static APART uint64_t widened(const int *pointer) {
    return sizeof pointer == 4 ? (uint64_t)(uintptr_t)pointer << 32 : (uintptr_t)pointer;
}

static void roads(int which) {
    const int *volatile *cell = malloc(sizeof *cell), *source = either(which), *copy;
    *cell = which ? primes : counts;
    note(read_heap(*cell));
    copy_bytes((unsigned char *)&copy, (unsigned char *)&source, sizeof copy);
    note(read_bytes(copy));
    note(variadic(2, counts, primes + 3));
    int (*volatile indirect)(const int *) = read_indirect;
    note(indirect(which ? primes + 4 : counts));
    note(read_result(either(which)));
    note(read_wide((const int *)(uintptr_t)(widened(either(which)) >> (sizeof copy == 4 ? 32 : 0))));
    note(read_preset(preset[which]));
    volatile uintptr_t tagged = (uintptr_t)either(which) | 1,
                       offset = (uintptr_t)either(which) - (uintptr_t)counts;
    note(read_tagged((const int *)(tagged & ~(uintptr_t)3)));
    note(read_offset((const int *)((uintptr_t)counts + offset)));
    free((void *)cell);
}

static APART void backwards(const unsigned char *begin, const unsigned char *end) {
    while (end > begin) note(*--end);
}

static APART void around(const short *middle, int reach) {
    for (int i = -reach; i < reach; i++) note(middle[i]);
}

static APART void unaligned(const struct Packed *records, int index) {
    note(records[index].value);
}

int main(void) {
    for (int which = 0; which < opaque(2); which++) roads(which);
    report("roads");

    unsigned char bytes[] = {9, 8, 7};
    short halves[] = {-1, -2, -3, -4};
    struct Packed own = {4, opaque(-5)};
    backwards(last, last + sizeof last);
    backwards(bytes, bytes + sizeof bytes);
    around(squares + 4, 4);
    around(halves + 2, 2);
    for (int i = 0; i < opaque(3); i++) unaligned(packed, i), note(packed[i].value);
    unaligned(&own, 0);
    for (int i = 0; i < opaque(4); i++)
        for (const char *letter = words[i]; *letter; letter++)
            note(*letter + (primes + 4)[-i] + (last + 7)[-i]);
    const void *volatile address = last;
    note((uintptr_t)address % 64);
    report("edges");
}
