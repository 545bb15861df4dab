#ifndef LIBC_STDIO_VARIADIC_H
#define LIBC_STDIO_VARIADIC_H

#include <stdarg.h>

// The body of a function that hands what follows its `format` to a call, as `arguments`.
#define RETURN_WITH_ARGUMENTS(call) \
    va_list arguments;              \
    va_start(arguments, format);    \
    int result = call;              \
    va_end(arguments);              \
    return result

#endif
