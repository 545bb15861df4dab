// wc [-l | -w | -c] [FILE]: counts the lines, words and bytes of the file, or of the input.
#include <ctype.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
    static const char letters[] = "lwc";
    int has_option = argc > 1 && argv[1][0] == '-';
    const char *only = has_option && argv[1][1] && !argv[1][2] ? strchr(letters, argv[1][1]) : NULL;
    if (argc > 2 + has_option || (has_option && !only)) {
        fputs("usage: wc [-l | -w | -c] [FILE]\n", stderr);
        return 2;
    }
    const char *name = argv[1 + has_option];
    FILE *input = name ? fopen(name, "r") : stdin;
    if (!input) {
        fprintf(stderr, "wc: %s: No such file or directory\n", name);
        return 1;
    }
    unsigned lines = 0, words = 0, bytes = 0;
    for (int c, previous = ' '; (c = getc(input)) != EOF; previous = c) {
        lines += c == '\n';
        words += isspace(previous) && !isspace(c);
        bytes++;
    }
    if (only)
        printf("%u\n", *only == 'l' ? lines : *only == 'w' ? words : bytes);
    else
        printf("%u %u %u\n", lines, words, bytes);
    return 0;
}
