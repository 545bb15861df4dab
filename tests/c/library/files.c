// Files by name, in an empty directory.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "show.h"

static void dump(const char *name) {
    char text[80] = "";
    FILE *file = fopen(name, "rb");
    size_t size = fread(text, 1, sizeof text - 1, file);
    for (size_t i = 0; i < size; i++) putchar(text[i] ? text[i] : '0');
    printf(" (%d)\n", fclose(file));
}

static void modes(void) {
    static const char *const all[] = {"r", "r+", "w", "w+", "a", "a+", "rb+", "w+b", "wx", "w+x", "q", ""};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
        for (int exists = 0; exists < 2; exists++) {
            remove("m");
            if (exists) {
                FILE *old = fopen("m", "w");
                fputs("abcdef", old);
                fclose(old);
            }
            FILE *file;
            printf("%s %d: ", all[i], exists);
            SHOW_ERRNO((file = fopen("m", all[i])) != NULL);
            if (!file) continue;
            SHOW(ftell(file)), SHOW_ERRNO(fgetc(file)), SHOW(feof(file)), SHOW(ferror(file));
            rewind(file);
            SHOW_ERRNO(fputs("XY", file) >= 0), SHOW(ferror(file)), SHOW(ftell(file)), SHOW(fclose(file));
            dump("m");
        }
    }
}

static void positions(void) {
    FILE *file = fopen("p", "w+");
    for (int i = 0; i < 300; i++) fprintf(file, "%03d\n", i);
    int number;
    fpos_t place;
    SHOW(ftell(file)), SHOW(fseek(file, -8, SEEK_END)), SHOW(fscanf(file, "%d", &number)), SHOW(number);
    SHOW(ftell(file)), SHOW(ungetc('7', file)), SHOW(ftell(file)), SHOW(getc(file)), SHOW(getc(file));
    SHOW(fseek(file, 250, SEEK_SET)), SHOW(getc(file)), SHOW(fgetpos(file, &place));
    SHOW(fseek(file, 600, SEEK_CUR)), SHOW(ftell(file)), SHOW(getc(file)), SHOW(fsetpos(file, &place));
    SHOW(fputc('#', file)), SHOW(fflush(file)), SHOW(getc(file)), SHOW(fseek(file, -2, SEEK_CUR)),
        SHOW(getc(file));
    SHOW_ERRNO(fseek(file, -1, SEEK_SET)), SHOW_ERRNO(fseek(file, 0, 7)), SHOW(ftell(file));
    SHOW(fseek(file, 0, SEEK_END)), SHOW(getc(file)), SHOW(feof(file)), SHOW(fseek(file, 0, SEEK_CUR)),
        SHOW(feof(file));
    SHOW(freopen("p", "w", file) == file), SHOW(fseek(file, 3, SEEK_SET)), SHOW(fputs("hole", file) >= 0);
    fclose(file);
    dump("p");
}

static void many_at_once(void) {
    enum { FILES = FOPEN_MAX < 16 ? FOPEN_MAX - 3 : 13 };
    FILE *files[FILES];
    for (int i = 0; i < FILES; i++) files[i] = tmpfile();
    for (int i = 0; i < 400 * FILES; i++) fwrite(&i, sizeof i, 1, files[i / 7 % FILES]);
    for (int i = 0; i < FILES; i++) rewind(files[i]);
    int wrong = 0;
    for (int i = 0, read; i < 400 * FILES; i++)
        wrong += fread(&read, sizeof read, 1, files[i / 7 % FILES]) != 1 || read != i;
    for (int i = 0; i < FILES; i++) wrong += getc(files[i]) != EOF || fclose(files[i]);
    SHOW(wrong);
}

static void names(void) {
    char long_name[300] = "", first[L_tmpnam];
    memset(long_name, 'x', sizeof long_name - 1);
    SHOW_ERRNO(rename("p", "q")), SHOW_ERRNO(rename("p", "q")), SHOW_ERRNO(access("q", R_OK));
    SHOW_ERRNO(fopen("q/below", "w") != NULL), SHOW_ERRNO(fopen(".", "w") != NULL),
        SHOW_ERRNO(fopen("", "r") != NULL);
    SHOW_ERRNO(fopen(long_name, "w") != NULL), SHOW_ERRNO(unlink("q")), SHOW_ERRNO(remove("q"));
    SHOW(strcmp(tmpnam(first), tmpnam(NULL)) != 0);
}

int main(void) {
    modes();
    positions();
    many_at_once();
    names();
    int number = 0;
    SHOW(freopen("m", "w", stderr) == stderr), SHOW(fprintf(stderr, "%d", 42)), SHOW(fflush(stderr));
    SHOW(freopen("m", "r", stdin) == stdin), SHOW(scanf("%d", &number)), SHOW(number);
    fputs("written by exit", fopen("left open", "w"));
    return 0;
}
