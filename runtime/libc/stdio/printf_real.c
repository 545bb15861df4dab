// printf's floating-point conversions. They are exact, and use no floating-point arithmetic.
#include <float.h>

#include "format.h"
#include "libc/common.h"
#include "libc/stdlib/decimal.h"

enum { LIMBS = 204 }; // enough for any double

// The significand is read in hexadecimal digits: the leading one, and `digits` from the words.
typedef struct Real {
    const uint32_t *words;
    int digits, leading, power;
} Real;

// Prints the head for a number of `length` digits with `decimals` of them after the point.
static SHARED int print_head(int length, int decimals) {
    int has_point = decimals > 0 || printer.flags & FLAG_ALTERNATE;
    __nop_print_head(length + has_point);
    return has_point;
}

// Returns the length of "e+05" or "p-1074", and prints it if asked to.
static SHARED int print_exponent(int is_printing, int letter, int exponent) {
    unsigned magnitude = (unsigned)(exponent < 0 ? -exponent : exponent), least = letter == 'e' ? 10 : 1;
    int length = 2;
    if (is_printing) {
        __nop_print_char(letter - printer.capitals);
        __nop_print_char(exponent < 0 ? '-' : '+');
    }
    for (unsigned place = 10000; place; place /= 10) {
        if (place > magnitude && place > least) continue;
        if (is_printing) __nop_print_digit((int)(magnitude / place % 10));
        length++;
    }
    return length;
}

// Digit 0 stands before the point.
static SHARED int hex_digit(const Real *real, int index) {
    unsigned place = (unsigned)(real->digits - index);
    if (index > real->digits) return 0;
    return index ? (int)(real->words[place / 8] >> place % 8 * 4 & 15) : real->leading;
}

// The index of the last digit that is not 0, or 0.
static SHARED int last_digit(const Real *real) {
    int last = real->digits;
    while (last && !hex_digit(real, last)) last--;
    return last;
}

static void print_hexadecimal(const Real *real) {
    int last = last_digit(real), decimals = printer.precision;
    if (decimals < 0) decimals = last;
    // Rounding up raises the last digit that is not an f, and turns those after it into zeros.
    int raised = decimals + 1;
    int beyond_half = last > raised || hex_digit(real, decimals) & 1;
    if (hex_digit(real, raised) + beyond_half > 8)
        while (hex_digit(real, --raised) == 15) continue;

    uint32_t radix = '0' | (uint32_t)('x' - printer.capitals) << 8;
    printer.prefix = printer.prefix ? printer.prefix | radix << 8 : radix;
    int has_point = print_head(1 + decimals + print_exponent(0, 'p', real->power), decimals);
    for (int index = 0; index <= decimals; index++) {
        __nop_print_digit((hex_digit(real, index) + (index >= raised)) & 15);
        if (index == 0 && has_point) __nop_print_char('.');
    }
    print_exponent(1, 'p', real->power);
}

static SHARED void print_decimal(const Real *real, uint32_t *limbs) {
    Decimal number = {limbs, 0, LIMBS};
    int hex_digits = last_digit(real);
    for (int index = 0; index <= hex_digits; index++)
        __nop_decimal_scale(&number, 16, (uint32_t)hex_digit(real, index));
    int power = real->power - 4 * hex_digits;
    __nop_decimal_shift(&number, power);

    // Positions count digits from the right. `units` is where the value has its point, `point` where it is
    // shown.
    int units = power < 0 ? -power : 0, letter = printer.letter;
    int decimals = printer.precision < 0 ? 6 : printer.precision;
    if (letter == 'g' && decimals) decimals--;
    __nop_decimal_round(&number, (letter == 'f' ? units : __nop_decimal_length(&number) - 1) - decimals);
    int top = __nop_decimal_length(&number) - 1, exponent = top - units;
    int is_plain = letter == 'f' || (letter == 'g' && exponent >= -4 && exponent <= decimals);
    int point = is_plain ? units : top, last = (letter == 'f' ? units : top) - decimals;
    if (letter == 'g' && !(printer.flags & FLAG_ALTERNATE)) last = __nop_decimal_lowest(&number, last, point);
    if (top < point) top = point;

    int length = top - last + 1 + (is_plain ? 0 : print_exponent(0, 'e', exponent));
    int has_point = print_head(length, point - last);
    for (; top >= last; top--) {
        __nop_print_digit(__nop_decimal_digit(&number, top));
        if (top == point && has_point) __nop_print_char('.');
    }
    if (!is_plain) print_exponent(1, 'e', exponent);
}

// Apart, since the variables of a large frame take three times the code to reach.
static SHARED void print_with_room(const Real *real) {
    uint32_t limbs[LIMBS];
    print_decimal(real, limbs);
}

SHARED void __nop_print_real(const uint32_t *words, int is_long) {
    uint32_t top = words[is_long ? 3 : 1];
    int field = (int)(top << 1 >> (is_long ? 17 : 21)), bias = is_long ? LDBL_MAX_EXP - 1 : DBL_MAX_EXP - 1;
    Real real = {words, (is_long ? LDBL_MANT_DIG : DBL_MANT_DIG) / 4, field != 0, field - bias};
    if (!field) real.power = last_digit(&real) ? 1 - bias : 0;
    __nop_print_sign(top >> 31);
    if (field > 2 * bias) {
        printer.flags &= ~(uint32_t)FLAG_ZEROS;
        __nop_print_head(3);
        for (const char *name = last_digit(&real) ? "nan" : "inf"; *name; name++)
            __nop_print_char(*name - printer.capitals);
    } else if (printer.letter == 'a') {
        print_hexadecimal(&real);
    } else {
        print_with_room(&real);
    }
}
