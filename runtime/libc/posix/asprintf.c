#include <stdio.h>
#include <stdlib.h>

#include "libc/stdio/variadic.h"

static int print_new(char **text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    *text = length < 0 ? NULL : malloc((size_t)length + 1);
    return *text ? vsnprintf(*text, (size_t)length + 1, format, arguments) : -1;
}

int vasprintf(char **text, const char *format, va_list arguments) {
    return print_new(text, format, arguments);
}

int asprintf(char **text, const char *format, ...) {
    RETURN_WITH_ARGUMENTS(print_new(text, format, arguments));
}
