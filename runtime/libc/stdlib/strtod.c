// Text to floating point, correctly rounded. One routine serves the three types, and uses none of their
// arithmetic.
#include <errno.h>
#include <nop/intrinsics.h>
#include <stdlib.h>
#include <string.h>

#include "decimal.h"
#include "libc/common.h"
#include "number.h"

enum {
    MOST_DIGITS = 768, // no halfway point between doubles has more
    LIMBS = 376,       // for that many digits times 5^1000
    FAR = 100000,      // an exponent beyond every range
    MOST_PIECES = 9
};

// The number being read is pieces * 2^power. Static, as printf's state is.
static struct {
    uint32_t *pieces; // of 16 bits, the lowest first: those of the result, and one more
    int top;          // the index of that one
    int power, is_inexact;
    int precision, bias; // of the type
} real;

// pieces = pieces * factor + addend
static SHARED void scale(uint32_t factor, uint32_t addend) {
    for (int i = 0; i <= real.top; i++, addend >>= 16) {
        addend += real.pieces[i] * factor;
        real.pieces[i] = addend & 0xffff;
    }
}

// Gives the bit that it drops.
static SHARED uint32_t halve(void) {
    uint32_t carry = 0;
    for (int i = real.top; i >= 0; i--) {
        uint32_t piece = carry << 16 | real.pieces[i];
        real.pieces[i] = piece >> 1;
        carry = piece & 1;
    }
    real.power++;
    return carry;
}

static SHARED int count_bits(void) {
    int i = real.top;
    while (i && !real.pieces[i]) i--;
    return 16 * i + __nop_log2(real.pieces[i]) + 1;
}

static SHARED int starts_number(const char *at, int base) {
    return digit_value(at[*at == '.']) < base;
}

static SHARED const char *read_exponent(const char *at, int letter, int *exponent) {
    if ((*at | 0x20) != letter) return at;
    const char *digits = at + 1;
    int negative = take_sign(&digits), value = 0;
    if (!isdigit(*digits)) return at;
    for (; isdigit(*digits); digits++)
        if (value < FAR) value = value * 10 + *digits - '0';
    *exponent += negative ? -value : value;
    return digits;
}

static const char *read_hexadecimal(const char *at) {
    for (int after_point = 0;; at++) {
        int digit = digit_value(*at);
        if (*at == '.' && !after_point) {
            after_point = 1;
        } else if (digit >= 16) {
            return read_exponent(at, 'p', &real.power);
        } else if (real.pieces[real.top]) {
            real.is_inexact |= digit;
            real.power += 4 - 4 * after_point;
        } else {
            scale(16, (uint32_t)digit);
            real.power -= 4 * after_point;
        }
    }
}

// Scales number * 10^exponent by a power of two that leaves 4 to 9 bits more than the precision before the
// point.
static void to_binary(Decimal *number, int exponent) {
    int magnitude = __nop_decimal_length(number) + exponent;
    if (magnitude * 13 / 4 > real.bias || -magnitude * 13 / 4 > real.bias + real.precision) { // 10 > 2^(13/4)
        real.pieces[0] = 1;
        real.power = magnitude > 0 ? FAR : -FAR;
        return;
    }
    int shift = real.precision + 8 - (magnitude * 217706 >> 16); // 217706 / 2^16 is log2(10)
    __nop_decimal_shift(number, shift);
    int units = -exponent - (shift < 0 ? shift : 0);
    for (int position = __nop_decimal_length(number) - 1; position >= units; position--)
        scale(10, (uint32_t)__nop_decimal_digit(number, position));
    real.is_inexact |= __nop_decimal_lowest(number, 0, units) < units;
    real.power = -shift;
}

static SHARED const char *read_digits(const char *at, uint32_t *limbs) {
    Decimal number = {limbs, 0, LIMBS};
    int exponent = 0, digits = 0;
    for (int after_point = 0, digit; (digit = digit_value(*at)) < 10 || (*at == '.' && !after_point); at++) {
        if (digit >= 10) {
            after_point = 1;
        } else if (digits == MOST_DIGITS) {
            real.is_inexact |= digit;
            exponent += !after_point;
        } else {
            __nop_decimal_scale(&number, 10, (uint32_t)digit);
            digits += number.count != 0;
            exponent -= after_point;
        }
    }
    at = read_exponent(at, 'e', &exponent);
    if (number.count) to_binary(&number, exponent);
    return at;
}

// Apart, since the variables of a large frame take three times the code to reach.
static SHARED const char *read_decimal(const char *at) {
    uint32_t limbs[LIMBS];
    return read_digits(at, limbs);
}

// What may follow "nan": letters, digits and underscores in parentheses.
static const char *skip_payload(const char *at) {
    if (*at != '(') return at;
    const char *end = at + 1;
    while (digit_value(*end) < MOST_DIGIT_VALUES || *end == '_') end++;
    return *end == ')' ? end + 1 : at;
}

// The top piece of the result begins with the sign and the exponent field. This is 1 in that field.
static uint32_t field_unit(void) {
    return 1U << (real.precision - 1) % 16;
}

static SHARED void set_special(uint32_t is_nan) {
    for (int i = 0; i < real.top; i++) real.pieces[i] = 0;
    real.pieces[real.top - 1] = 0x8000 - field_unit();
    real.pieces[(real.precision - 2) / 16] += is_nan << (real.precision - 2) % 16;
}

// Turns the pieces into those of the result.
static void round_to_type(void) {
    if (!count_bits()) return;
    int least_power = 2 - real.bias - real.precision; // of the last place
    for (; count_bits() < real.precision; real.power--) scale(2, 0);
    uint32_t half = 0;
    for (int bits = count_bits(); bits >= 0 && (bits > real.precision || real.power < least_power); bits--) {
        real.is_inexact |= (int)half;
        half = halve();
    }
    scale(1, half && (real.is_inexact || real.pieces[0] & 1));
    // The leading bit, and a carry out of it, add to the field.
    uint32_t *top = &real.pieces[real.top - 1];
    if (real.power > least_power) *top += (uint32_t)(real.power - least_power) * field_unit();
    int overflows = *top >= 0x8000 - field_unit();
    if (overflows) set_special(0);
    if (overflows || (*top < field_unit() && (half || real.is_inexact))) errno = ERANGE;
}

// Gives the end of the number, or NULL if there is none.
static const char *read_magnitude(const char *at) {
    if (strncasecmp(at, "inf", 3) == 0) {
        set_special(0);
        return at + (strncasecmp(at, "infinity", 8) == 0 ? 8 : 3);
    }
    if (strncasecmp(at, "nan", 3) == 0) {
        set_special(1);
        return skip_payload(at + 3);
    }
    if (!starts_number(at, 10)) return NULL;
    int is_hexadecimal = at[0] == '0' && (at[1] | 0x20) == 'x' && starts_number(at + 2, 16);
    at = is_hexadecimal ? read_hexadecimal(at + 2) : read_decimal(at);
    round_to_type();
    return at;
}

SHARED void __nop_read_real(const char *text, char **end, uint32_t *result, int words) {
    uint32_t pieces[MOST_PIECES];
    int field_bits = words == 1 ? 8 : words == 2 ? 11 : 15;
    real.pieces = pieces;
    real.top = 2 * words;
    real.power = real.is_inexact = 0;
    real.precision = 32 * words - field_bits;
    real.bias = (1 << (field_bits - 1)) - 1;
    for (int i = 0; i < MOST_PIECES; i++) pieces[i] = 0;
    const char *at = text;
    while (isspace(*at)) at++;
    int negative = take_sign(&at);
    at = read_magnitude(at);
    if (at && negative) pieces[real.top - 1] |= 0x8000;
    if (end) *end = (char *)(at ? at : text);
    for (int i = 0; i < words; i++) result[i] = pieces[2 * i + 1] << 16 | pieces[2 * i];
    real.pieces = NULL;
}

#define READER(Real, name)                                                          \
    Real name(const char *text, char **end) {                                       \
        union {                                                                     \
            Real value;                                                             \
            uint32_t words[sizeof(Real) / sizeof(uint32_t)];                        \
        } result;                                                                   \
        __nop_read_real(text, end, result.words, sizeof result / sizeof(uint32_t)); \
        return result.value;                                                        \
    }

READER(float, strtof)
READER(double, strtod)
READER(long double, strtold)

double atof(const char *text) {
    return strtod(text, NULL);
}
