// printf's floating-point conversions. They are exact, and use no floating-point arithmetic.
#include "format.h"
#include "libc/stdlib/decimal.h"

enum {
    HIDDEN = 1 << 20, // in the upper word of a significand
    LOWEST_POWER = -1074,
    LIMBS = 204 // for 2^53 * 5^1126
};

// (high:low) * 2^(power - 52)
typedef struct Real {
    uint32_t high, low;
    int power;
} Real;

// Prints the head for a number of `length` digits with `decimals` of them after the point.
static __attribute__((noinline)) int print_head(int length, int decimals) {
    int has_point = decimals > 0 || printer.flags & FLAG_ALTERNATE;
    __nop_print_head(length + has_point);
    return has_point;
}

// Returns the length of "e+05" or "p-1074", and prints it if asked to.
static __attribute__((noinline)) int print_exponent(int is_printing, int letter, int exponent) {
    unsigned magnitude = (unsigned)(exponent < 0 ? -exponent : exponent), least = letter == 'e' ? 10 : 1;
    int length = 2;
    if (is_printing) {
        __nop_print_char(letter - printer.capitals);
        __nop_print_char(exponent < 0 ? '-' : '+');
    }
    for (unsigned place = 1000; place; place /= 10) {
        if (place > magnitude && place > least) continue;
        if (is_printing) __nop_print_digit((int)(magnitude / place % 10));
        length++;
    }
    return length;
}

// Digit 0 stands before the point.
static __attribute__((noinline)) int hex_digit(const Real *real, int index) {
    if (index > 13) return 0;
    return (int)((index < 6 ? real->high >> (20 - 4 * index) : real->low >> (52 - 4 * index)) & 15);
}

static void print_hexadecimal(const Real *real) {
    int last = 13, decimals = printer.precision;
    while (last && !hex_digit(real, last)) last--;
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

static __attribute__((noinline)) void print_decimal(const Real *real, uint32_t *limbs) {
    Decimal number = {limbs, 0};
    for (int index = 0; index <= 13; index++)
        __nop_decimal_scale(&number, 16, (uint32_t)hex_digit(real, index));
    int power = number.count ? real->power - 52 : 0;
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
static __attribute__((noinline)) void print_with_room(const Real *real) {
    uint32_t limbs[LIMBS];
    print_decimal(real, limbs);
}

// Reads a double, or a long double rounded to as many bits. Returns the word that holds the sign.
static uint32_t unpack(Real *real, const uint32_t *words, int is_long) {
    uint32_t top = words[1], half = 0;
    real->high = top;
    real->low = words[0];
    real->power = (int)(top >> 20 & 0x7ff) - 1023;
    if (is_long) {
        half = top >> 27 & 1;
        real->low = words[2] << 4 | top >> 28;
        top = words[3];
        real->high = top << 4 | words[2] >> 28;
        real->power = (int)(top >> 16 & 0x7fff) - 16383;
    }
    real->low += half;
    real->high = (real->high & (HIDDEN - 1)) + (real->low < half);
    if (real->power < LOWEST_POWER) real->high = real->low = 0;
    if (real->power >= LOWEST_POWER && (is_long || real->power > -1023))
        real->high += HIDDEN;
    else
        real->power = real->high | real->low ? -1022 : 0;
    return top;
}

__attribute__((noinline)) void __nop_print_real(const uint32_t *words, int is_long) {
    Real real;
    __nop_print_sign(unpack(&real, words, is_long && sizeof(long double) > sizeof(double)) >> 31);
    if (real.power > 1023) {
        printer.flags &= ~(uint32_t)FLAG_ZEROS;
        __nop_print_head(3);
        for (const char *name = real.low || real.high != HIDDEN ? "nan" : "inf"; *name; name++)
            __nop_print_char(*name - printer.capitals);
    } else if (printer.letter == 'a') {
        print_hexadecimal(&real);
    } else {
        print_with_room(&real);
    }
}
