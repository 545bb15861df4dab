// The kernel's few messages. printf would take half as much room again, on every unit.
#include <stdarg.h>

#include "ipc.h"

static char *put_number(char *at, unsigned number) {
    for (unsigned place = 1000000000; place; place /= 10)
        if (number >= place || place == 1) *at++ = (char)('0' + number / place % 10);
    return at;
}

void report(const char *format, ...) {
    _Alignas(nop_word) char line[OS_CHUNK];
    char *at = line;
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%')
            *at++ = *format;
        else if (*++format == 'u')
            at = put_number(at, va_arg(arguments, unsigned));
        else
            for (const char *text = va_arg(arguments, const char *); *text;) *at++ = *text++;
    }
    va_end(arguments);
    *at++ = '\n';
    ipc_send(CONSOLE, WRITE, 0, 0, at - line, line, (size_t)(at - line));
}
