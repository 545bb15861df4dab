#include <stdio.h>
#include <stdlib.h>

#include "operands.h"

static int by_value(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static int by_text(const void *a, const void *b) {
    return strcmp(a, b);
}

static void sorting(void) {
    static int numbers[300];
    for (size_t count = 0; count <= 300; count += 1 + count) {
        for (size_t i = 0; i < count; i++) numbers[i] = rand() % 200;
        qsort(numbers, count, sizeof *numbers, by_value);
        for (size_t i = 0; i < count; i++) printf("%d ", numbers[i]);
        for (int key = 0; key < 200; key++)
            putchar(bsearch(&key, numbers, count, sizeof key, by_value) ? 'x' : '.');
        puts("");
        srand(random_word());
    }
    char words[][5] = {"pear", "fig", "plum", "date", "kiwi"};
    qsort(words, 5, sizeof *words, by_text);
    printf("%s %s %s %s %s\n", words[0], words[1], words[2], words[3], words[4]);
}

// Far more than a unit's memory passes through, so blocks must be used again. Each is filled with its number.
static void heap(void) {
    enum { SLOTS = 40 };
    static unsigned char *blocks[SLOTS];
    static size_t sizes[SLOTS];
    unsigned wrong = 0;
    for (int round = 0; round < 3000; round++) {
        uint32_t slot = random_word() % SLOTS;
        size_t size = 1 + random_word() % (round % 8 ? 60 : 1500),
               kept = size < sizes[slot] ? size : sizes[slot];
        if (round % 3) {
            blocks[slot] = realloc(blocks[slot], size);
            for (size_t i = 0; i < kept; i++) wrong += blocks[slot][i] != slot;
        } else {
            free(blocks[slot]);
            blocks[slot] = calloc(size, 1);
            for (size_t i = 0; i < size; i++) wrong += blocks[slot][i] != 0;
        }
        wrong += (uintptr_t)blocks[slot] % 16 != 0;
        memset(blocks[slot], (int)slot, sizes[slot] = size);
    }
    for (int slot = 0; slot < SLOTS; slot++) free(blocks[slot]);
    volatile size_t most = SIZE_MAX;
    void *volatile merged = malloc(36000), *volatile huge = malloc(most),
                   *volatile wrapped = calloc(most / 2 + 2, 2);
    printf("%u wrong; %d %d %d\n", wrong, merged != NULL, huge != NULL, wrapped != NULL);
    free(merged);
    free(huge);
    free(wrapped);
}

int main(void) {
    sorting();
    heap();
    printf("%d %ld %lld %d %ld\n", abs(-3), labs(-4), llabs(-5000000000), div(-7, 2).quot, ldiv(-7, 2).rem);
    return 0;
}
