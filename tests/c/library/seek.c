// Positions in the file that its argument names, which holds the numbers from 000 to 299, one to a line.
#include <errno.h>
#include <stdio.h>

int main(int argc, char **argv) {
    FILE *file = fopen(argv[argc - 1], "r");
    int last = 0, middle = 0, next = 0;
    if (fseek(file, -4, SEEK_END) || fscanf(file, "%d", &last) != 1) return 1;
    if (fseek(file, 600, SEEK_SET) || fscanf(file, "%d", &middle) != 1) return 2;
    if (fseek(file, 5, SEEK_CUR) || fscanf(file, "%d", &next) != 1) return 3;
    printf("%d %d %d %ld\n", last, middle, next, ftell(file));
    return fseek(file, 5000, SEEK_SET) || getc(file) != EOF || !fseek(stdin, 0, SEEK_SET) || errno != ESPIPE;
}
