// The functions that go by words, at every alignment and at lengths around their loops' ends, against plain
// loops. Constants are sources too, since they lie in the image.
#include <string.h>

#include "show.h"

enum { SIZE = 100 };
static const char constant[SIZE] =
    "The quick \x80\x01 brown \xff fox jumps over the lazy dog, and then once more over the other one.";
static _Alignas(4) volatile char wanted[SIZE];
static volatile int fill = 0x1a5; // only its lowest byte counts
static _Alignas(4) char block[SIZE];

static void reset(void) {
    for (int i = 0; i < SIZE; i++) block[i] = wanted[i] = (char)(i * 37 % 255 + 1);
}

static void check(int is_right, int line) {
    for (int i = 0; i < SIZE; i++) is_right &= block[i] == wanted[i];
    if (!is_right) printf("wrong in line %d\n", line);
    reset();
}

static void try(int to, int from, int size) {
    for (int i = 0; i < size; i++) wanted[to + i] = constant[from + i];
    check(memcpy(block + to, constant + from, size) == block + to &&
              !memcmp(block + to, constant + from, size),
          __LINE__);
    for (int i = 0; i < size; i++) wanted[to + i] = block[from + i];
    check(memmove(block + to, block + from, size) == block + to, __LINE__);
    for (int i = 0; i < size; i++) wanted[to + i] = (char)0xa5;
    check(memset(block + to, fill, size) == block + to, __LINE__);

    char *text = block + from, copy[SIZE];
    wanted[from + size] = text[size] = '\0';
    if (from) wanted[from - 1] = text[-1] = '\0';
    int is_right =
        strlen(text) == (size_t)size && strnlen(text, to + 4) == (size_t)(size < to + 4 ? size : to + 4);
    is_right &= memchr(text, 0, size + 1) == text + size && !memchr(text, 0, size);
    is_right &= stpcpy(copy + to, text) == copy + to + size && !strcmp(copy + to, text);
    if (size) {
        copy[to + size - 1] ^= (char)0x80;
        int is_less = (unsigned char)text[size - 1] < 0x80;
        is_right &=
            (strcmp(text, copy + to) < 0) == is_less && (memcmp(text, copy + to, size) < 0) == is_less;
    }
    check(is_right, __LINE__);
}

int main(void) {
    static const int sizes[] = {0, 1, 2, 3, 4, 5, 7, 8, 9, 12, 31, 32, 35, 36, 67, 80};
    int tries = 0;
    reset();
    for (int to = 0; to < 6; to++)
        for (int from = 0; from < 6; from++)
            for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++, tries++) try(to, from, sizes[i]);
    SHOW(tries);
    return 0;
}
