#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "operands.h"

static int sign(int n) {
    return (n > 0) - (n < 0);
}

static int offset(const char *found, const char *text) {
    return found ? (int)(found - text) : -1;
}

static void classes(void) {
    int (*const tests[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
                                 islower, isprint, ispunct, isspace, isupper, isxdigit};
    for (int c = EOF; c < 256; c++) {
        for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) putchar(tests[i](c) ? 'x' : '.');
        printf(" %d %d\n", tolower(c), toupper(c));
    }
}

static void blocks(void) {
    char block[41] = "abcdefghijklmnopqrstuvwxyz0123456789ABCD", copy[41];
    size_t to = random_word() % 12, from = random_word() % 12, size = random_word() % 28;
    memset(copy, '.', 40);
    memcpy(copy + to, block + from, size);
    memmove(block + to, block + from, size);
    printf("%.40s %s %d", copy, block, offset(memchr(block, 'k', size), block));
    memset(block + to, '#', size);
    printf(" %s\n", block);
}

static void random_text(char *text, uint32_t longest) {
    for (uint32_t length = random_word() % (longest + 1); length--;) *text++ = "aAb\xe9"[random_word() % 4];
    *text = '\0';
}

static void texts(void) {
    char a[16] = "", b[16] = "", joined[32] = "0123456789";
    random_text(a, 8);
    random_text(b, 3);
    size_t limit = random_word() % 5;
    printf("%d %d %d %d %d", sign(strcmp(a, b)), sign(strncmp(a, b, limit)), sign(strcasecmp(a, b)),
           sign(strncasecmp(a, b, limit)), sign(memcmp(a, b, limit)));
    printf(" %d %d %d %d", offset(strchr(a, *b), a), offset(strrchr(a, *b), a), offset(strstr(a, b), a),
           offset(strpbrk(a, b), a));
    printf(" %zu %zu %zu %zu ", strlen(a), strnlen(a, limit), strspn(a, b), strcspn(a, b));
    fwrite(strncpy(joined, b, limit), 1, 6, stdout);
    // NOLINTNEXTLINE(clang-analyzer-security.insecureAPI.strcpy): they are what is tested
    char *part = strndup(strcat(strncat(strcpy(joined, a), b, limit), b), 9);
    for (char *word = strtok(part, b); word; word = strtok(NULL, b)) printf("<%s>", word);
    free(part);
    printf(" %s\n", joined);
}

int main(void) {
    classes();
    for (int i = 0; i < 300; i++) {
        blocks();
        texts();
    }
    return 0;
}
