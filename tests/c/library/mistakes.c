// Makes the mistake that its argument chooses, or with 0 none.
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static volatile int most = INT_MAX, ten = 10, sink;
static int numbers[10];
static const int constants[] = {1, 2, 3};

// Far more passes through the heap than it holds at once.
static void use_soundly(void) {
    for (size_t i = 1; i < 60; i++) {
        char *block = realloc(calloc(i, 100), 150 * i), *aligned = aligned_alloc(64, 64);
        sink = block[100 * i - 1] + (int)((size_t)aligned % 64);
        if (sink) abort();
        memset(block, 1, 150 * i);
        free(block), free(aligned);
    }
    free(memset(malloc(40000), 1, 40000));
    for (const int *at = constants; at < constants + (ten - 7); at++) sink += *at;
    puts("sound");
}

int main(int argc, char **argv) {
    char *volatile block = malloc(10), *volatile other = malloc(10);
    int *volatile nothing = NULL;
    // NOLINTBEGIN(clang-analyzer-*,bugprone-*)
    // clang-format off
    switch (atoi(argv[argc - 1])) {
    case 0: use_soundly(); break;
    case 1: sink = most + 1; break; // overflow in an addition
    case 2: sink = most * ten; break; // overflow in a multiplication
    case 3: sink = 1 << 4 * ten; break; // bad shift
    case 4: sink = numbers[ten]; break; // array index out of bounds
    case 5: sink = *nothing; break; // bad pointer
    case 6: sink = (int)(most * 2.); break; // overflow in a conversion
    case 7: { int none[ten - 10]; sink = sizeof none; } break; // variable-length array
    case 8: block[10] = 0; free(block); break; // heap overrun
    case 9: block[13] = 0; break; // past the end of a block of 10 bytes, at exit
    case 10: block[-1] = 0; other = realloc(block, 20); break; // heap underrun
    case 11: free(block); other = malloc(10); free(block); break; // double free
    case 12: free(block); block[3] = 0; break; // use after free, at exit
    case 13: free(block + 2); break; // not the start of its block
    case 14: free(numbers); break; // not from malloc
    case 15: memset(block, 0, 9 * ten); free(other); break; // heap overrun
    }
    // clang-format on
    return 0;
    // NOLINTEND(clang-analyzer-*,bugprone-*)
}
