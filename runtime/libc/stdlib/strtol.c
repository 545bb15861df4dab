// Text to integers.
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "libc/common.h"
#include "number.h"

SHARED int digit_value(int c) {
    unsigned digit = (unsigned)c - '0', letter = (unsigned)(c | 0x20) - 'a'; // both wrap below their ranges
    return digit < 10 ? (int)digit : letter < 26 ? (int)letter + 10 : MOST_DIGIT_VALUES;
}

// `most` is the largest value of the type. The least is one further from zero if `is_signed`.
static SHARED uint64_t parse(const char *text, char **end, int base, uint64_t most, int is_signed) {
    if (end) *end = (char *)text;
    if (base < 0 || base == 1 || base > 36) {
        errno = EINVAL;
        return 0;
    }
    while (isspace(*text)) text++;
    int negative = take_sign(&text), overflow = 0;
    if ((base == 0 || base == 16) && text[0] == '0' && (text[1] | 0x20) == 'x' && digit_value(text[2]) < 16) {
        base = 16;
        text += 2;
    }
    if (base == 0) base = *text == '0' ? 8 : 10;

    uint32_t high = 0, low = 0; // in pieces, to see the carries
    for (int digit; (digit = digit_value(*text)) < base;) {
        uint32_t bottom = (low & 0xffff) * (uint32_t)base + (uint32_t)digit;
        uint32_t middle = (low >> 16) * (uint32_t)base + (bottom >> 16);
        overflow |= high > (UINT32_MAX - (middle >> 16)) / (uint32_t)base;
        high = high * (uint32_t)base + (middle >> 16);
        low = middle << 16 | (bottom & 0xffff);
        text++;
        if (end) *end = (char *)text;
    }
    uint64_t value = (uint64_t)high << 32 | low, limit = most + (unsigned)(negative & is_signed);
    if (overflow || value > limit) {
        errno = ERANGE;
        return limit;
    }
    return negative ? -value : value;
}

long strtol(const char *text, char **end, int base) {
    return (long)parse(text, end, base, LONG_MAX, 1);
}

unsigned long strtoul(const char *text, char **end, int base) {
    return (unsigned long)parse(text, end, base, ULONG_MAX, 0);
}

long long strtoll(const char *text, char **end, int base) {
    return (long long)parse(text, end, base, LLONG_MAX, 1);
}

unsigned long long strtoull(const char *text, char **end, int base) {
    return parse(text, end, base, ULLONG_MAX, 0);
}

intmax_t strtoimax(const char *text, char **end, int base) {
    return strtoll(text, end, base);
}

uintmax_t strtoumax(const char *text, char **end, int base) {
    return strtoull(text, end, base);
}

int atoi(const char *text) {
    while (isspace(*text)) text++;
    int negative = take_sign(&text);
    unsigned value = 0;
    for (; isdigit(*text); text++) value = value * 10 + (unsigned)(*text - '0');
    return (int)(negative ? -value : value);
}

long atol(const char *text) {
    return atoi(text);
}

long long atoll(const char *text) {
    return strtoll(text, NULL, 10);
}
