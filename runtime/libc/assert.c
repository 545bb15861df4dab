#include <assert.h>
#include <nop/intrinsics.h>
#include <stdio.h>

static void put_number(unsigned number) {
    for (unsigned place = 1000000000; place; place /= 10)
        if (number >= place) fputc((int)('0' + number / place % 10), stderr);
}

// Does without printf, which is larger than many a program.
void __nop_assert_failed(const char *condition, const char *file, int line, const char *function) {
    fputs(file, stderr);
    fputc(':', stderr);
    put_number((unsigned)line);
    const char *rest[] = {": ", function, ": assertion failed: ", condition, "\n"};
    for (size_t i = 0; i < sizeof rest / sizeof *rest; i++) fputs(rest[i], stderr);
    __nop_fail("an assertion failed");
}
