// What the readers of numbers share.
#ifndef LIBC_STDLIB_NUMBER_H
#define LIBC_STDLIB_NUMBER_H

#include <ctype.h>
#include <stdint.h>

enum { MOST_DIGIT_VALUES = 36 };

// The value of a digit or a letter; MOST_DIGIT_VALUES for any other character.
int __nop_digit_value(int c);
#define digit_value __nop_digit_value

// As strtod, for a float, a double or a long double: the type that has that many words.
void __nop_read_real(const char *text, char **end, uint32_t *result, int words);

// Steps over a sign, and says whether it was a minus.
static inline int take_sign(const char **at) {
    char sign = **at;
    if (sign == '-' || sign == '+') ++*at;
    return sign == '-';
}

#endif
