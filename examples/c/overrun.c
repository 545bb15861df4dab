// Two mistakes by one, which go unnoticed unless the program is built with checks: see docs/memory-errors.md.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COUNT = 10 };

int main(int argc, char **argv) {
    int squares[COUNT];
    for (int i = 0; i <= COUNT; i++) squares[i] = i * i;

    const char *name = argv[argc - 1];
    char *copy = malloc(strlen(name));
    sprintf(copy, "%s", name);
    printf("%s %d\n", copy, squares[argc]);
    free(copy);
    return 0;
}
