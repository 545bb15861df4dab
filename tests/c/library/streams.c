#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void first(void) {
    fputs("last words, without a newline", stdout);
}

static void second(void) {
    puts("handlers run in reverse");
}

int main(int count, char **arguments) {
    printf("%d %d\n", count, arguments[count] == NULL);
    char text[8];
    printf("%s|", fgets(text, 4, stdin));
    printf("%s|", fgets(text, sizeof text, stdin));
    ungetc('!', stdin);
    size_t items = fread(text, 2, 3, stdin);
    printf("%zu\n", fwrite(text, 2, items, stdout));

    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&line, &capacity, stdin)) > 0;) printf("%d %s", (int)length, line);
    free(line);
    printf("%d %d %d\n", feof(stdin), ferror(stdin), fgets(text, 8, stdin) == NULL);
    ungetc(0xff, stdin);
    printf("%d ", feof(stdin));
    printf("%d ", getchar());
    printf("%d\n", getc(stdin));
    printf("%d ", fputc('x', stdin));
    printf("%d\n", ferror(stdin));

    if (!fopen("no-such-file", "r")) puts(strerror(errno));
    for (int i = 0; i < 1000; i++) putchar(i);
    atexit(first);
    atexit(second);
    return 42;
}
