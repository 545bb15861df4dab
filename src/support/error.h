// Library code never prints or exits: it returns false and leaves the reason here.
#ifndef SUPPORT_ERROR_H
#define SUPPORT_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef struct Error {
    char message[2048]; // names the place and the cause; no final newline
} Error;

PRINTF_LIKE(2) void error_format(Error *error, const char *format, ...);

// Sets the message and yields false, for `return FAIL(error, ...)`.
#define FAIL(error, ...) (error_format((error), __VA_ARGS__), false)

#endif
