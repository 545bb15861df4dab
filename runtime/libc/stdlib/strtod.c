// Text to floating point, correctly rounded.
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decimal.h"
#include "libc/math/bits.h"
#include "number.h"

enum {
    MOST_DIGITS = 768, // no halfway point between doubles has more
    LIMBS = 372,       // for that many digits times 5^1000
    FAR = 100000       // an exponent beyond every range
};

// significand * 2^power, with a sticky lowest bit.
typedef struct Binary {
    uint64_t significand;
    int power, negative;
    enum { FINITE, INFINITE, NOT_A_NUMBER } kind;
} Binary;

static int starts_number(const char *at, int base) {
    return digit_value(at[*at == '.']) < base;
}

static const char *read_exponent(const char *at, int letter, int *exponent) {
    if ((*at | 0x20) != letter) return at;
    const char *digits = at + 1;
    int negative = take_sign(&digits), value = 0;
    if (!isdigit(*digits)) return at;
    for (; isdigit(*digits); digits++)
        if (value < FAR) value = value * 10 + *digits - '0';
    *exponent += negative ? -value : value;
    return digits;
}

static const char *read_hexadecimal(const char *at, Binary *result) {
    for (int after_point = 0;; at++) {
        int digit = digit_value(*at);
        if (*at == '.' && !after_point) {
            after_point = 1;
        } else if (digit >= 16) {
            return read_exponent(at, 'p', &result->power);
        } else if (result->significand >> 60) {
            result->significand |= digit != 0;
            result->power += 4 - 4 * after_point;
        } else {
            result->significand = result->significand << 4 | (unsigned)digit;
            result->power -= 4 * after_point;
        }
    }
}

// Scales number * 10^exponent by a power of two that leaves 58 to 64 bits before the point.
static void to_binary(Decimal *number, int exponent, int inexact, Binary *result) {
    int magnitude = __nop_decimal_length(number) + exponent;
    if (magnitude > 310 || magnitude < -330) {
        result->significand = 1;
        result->power = magnitude > 0 ? FAR : -FAR;
        return;
    }
    int shift = 63 - (magnitude * 217706 >> 16); // 217706 / 2^16 is log2(10)
    __nop_decimal_shift(number, shift);
    int units = -exponent - (shift < 0 ? shift : 0);
    for (int position = __nop_decimal_length(number) - 1; position >= units; position--)
        result->significand = result->significand * 10 + (unsigned)__nop_decimal_digit(number, position);
    result->significand |= inexact || __nop_decimal_lowest(number, 0, units) < units;
    result->power = -shift;
}

static __attribute__((noinline)) const char *read_digits(const char *at, Binary *result, uint32_t *limbs) {
    Decimal number = {limbs, 0};
    int exponent = 0, digits = 0, inexact = 0;
    for (int after_point = 0; isdigit(*at) || (*at == '.' && !after_point); at++) {
        if (*at == '.') {
            after_point = 1;
        } else if (digits == MOST_DIGITS) {
            inexact |= *at != '0';
            exponent += !after_point;
        } else {
            __nop_decimal_scale(&number, 10, (uint32_t)(*at - '0'));
            digits += number.count != 0;
            exponent -= after_point;
        }
    }
    at = read_exponent(at, 'e', &exponent);
    if (number.count) to_binary(&number, exponent, inexact, result);
    return at;
}

// Apart, since the variables of a large frame take three times the code to reach.
static __attribute__((noinline)) const char *read_decimal(const char *at, Binary *result) {
    uint32_t limbs[LIMBS];
    return read_digits(at, result, limbs);
}

// What may follow "nan": letters, digits and underscores in parentheses.
static const char *skip_payload(const char *at) {
    if (*at != '(') return at;
    const char *end = at + 1;
    while (digit_value(*end) < MOST_DIGIT_VALUES || *end == '_') end++;
    return *end == ')' ? end + 1 : at;
}

static Binary read_real(const char *text, char **end) {
    const char *at = text;
    while (isspace(*at)) at++;
    Binary result = {.negative = take_sign(&at)};
    if (at[0] == '0' && (at[1] | 0x20) == 'x' && starts_number(at + 2, 16)) {
        at = read_hexadecimal(at + 2, &result);
    } else if (starts_number(at, 10)) {
        at = read_decimal(at, &result);
    } else if (strncasecmp(at, "inf", 3) == 0) {
        result.kind = INFINITE;
        at += strncasecmp(at, "infinity", 8) == 0 ? 8 : 3;
    } else if (strncasecmp(at, "nan", 3) == 0) {
        result.kind = NOT_A_NUMBER;
        at = skip_payload(at + 3);
    } else {
        result.negative = 0;
        at = text;
    }
    if (end) *end = (char *)at;
    return result;
}

double strtod(const char *text, char **end) {
    Binary real = read_real(text, end);
    double value = real.kind == FINITE     ? double_of(__nop_f64_make(0, real.power, real.significand))
                   : real.kind == INFINITE ? INFINITY
                                           : NAN;
    unsigned field = (unsigned)(bits_of(value) >> 52);
    if (real.significand && (field == 0 || field == 0x7ff)) errno = ERANGE;
    return real.negative ? -value : value;
}

float strtof(const char *text, char **end) {
    Binary real = read_real(text, end);
    float value = real.kind == FINITE     ? nearest_float(0, real.power, real.significand)
                  : real.kind == INFINITE ? INFINITY
                                          : NAN;
    unsigned field = bits_of_float(value) >> 23;
    if (real.significand && (field == 0 || field == 0xff)) errno = ERANGE;
    return real.negative ? -value : value;
}

long double strtold(const char *text, char **end) {
    return strtod(text, end);
}

double atof(const char *text) {
    return strtod(text, NULL);
}
