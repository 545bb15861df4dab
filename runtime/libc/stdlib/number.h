// What the readers of numbers share.
#ifndef LIBC_NUMBER_H
#define LIBC_NUMBER_H

#include <ctype.h>

// The value of a digit of up to base 36; more for any other character.
static inline int digit_value(int c) {
    return isdigit(c) ? c - '0' : isalpha(c) ? (c | 0x20) - 'a' + 10 : 99;
}

// Steps over a sign, and says whether it was a minus.
static inline int take_sign(const char **at) {
    char sign = **at;
    if (sign == '-' || sign == '+') ++*at;
    return sign == '-';
}

#endif
