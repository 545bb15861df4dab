// Messages of the library's own. They do without printf, which is larger than many a program.
#include <assert.h>
#include <nop/platform.h>
#include <stdarg.h>
#include <stdlib.h>

#include "stream.h"

static void put_number(int number) {
    unsigned magnitude = number < 0 ? -(unsigned)number : (unsigned)number;
    if (number < 0) __nop_put('-', stderr);
    for (unsigned place = 1000000000; place; place /= 10)
        if (magnitude >= place || place == 1) __nop_put((int)('0' + magnitude / place % 10), stderr);
}

void __nop_complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%')
            __nop_put(*format, stderr);
        else if (*++format == 's')
            __nop_put_text(va_arg(arguments, const char *), stderr);
        else
            put_number(va_arg(arguments, int));
    }
    va_end(arguments);
    __nop_end_output(stderr);
}

void __nop_assert_failed(const char *condition, const char *file, int line, const char *function) {
    __nop_complain("%s:%d: %s: assertion failed: %s\n", file, line, function, condition);
    __nop_before_abort();
    __nop_fail("an assertion failed");
}
