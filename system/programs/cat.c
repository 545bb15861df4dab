// cat [FILE...]: copies the files, or the input.
#include <stdio.h>

static void copy(FILE *from) {
    for (int c; (c = getc(from)) != EOF;) putchar(c);
}

int main(int argc, char **argv) {
    int status = 0;
    if (argc == 1) copy(stdin);
    for (int i = 1; i < argc; i++) {
        FILE *file = fopen(argv[i], "r");
        if (file) {
            copy(file);
            fclose(file);
        } else {
            fputs("cat: ", stderr);
            perror(argv[i]);
            status = 1;
        }
    }
    return status;
}
