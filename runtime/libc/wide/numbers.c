// Wide text to numbers, by way of a narrow copy.
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <wchar.h>

enum { LONGEST_NUMBER = 1023 };

typedef struct Narrow {
    const wchar_t *text, *start; // the latter is past the leading spaces
    char *end;
    char copy[LONGEST_NUMBER + 1];
} Narrow;

static const char *narrow(Narrow *number, const wchar_t *text) {
    number->text = text;
    number->end = number->copy;
    while (isspace(*text)) text++;
    number->start = text;
    size_t length = 0;
    for (; length < LONGEST_NUMBER && isgraph(text[length]); length++)
        number->copy[length] = (char)text[length];
    number->copy[length] = '\0';
    return number->copy;
}

static void give_end(const Narrow *number, wchar_t **end) {
    ptrdiff_t length = number->end - number->copy;
    if (end) *end = (wchar_t *)(length ? number->start + length : number->text);
}

#define CONVERT(Type, convert, ...)                                          \
    Narrow number;                                                           \
    Type value = convert(narrow(&number, text), &number.end, ##__VA_ARGS__); \
    give_end(&number, end);                                                  \
    return value

#define WHOLE(Type, suffix)                                            \
    Type wcsto##suffix(const wchar_t *text, wchar_t **end, int base) { \
        CONVERT(Type, strto##suffix, base);                            \
    }
#define REAL(Type, suffix)                                   \
    Type wcsto##suffix(const wchar_t *text, wchar_t **end) { \
        CONVERT(Type, strto##suffix);                        \
    }

WHOLE(long, l)
WHOLE(long long, ll)
WHOLE(unsigned long, ul)
WHOLE(unsigned long long, ull)
WHOLE(intmax_t, imax)
WHOLE(uintmax_t, umax)
REAL(float, f)
REAL(double, d)
REAL(long double, ld)
