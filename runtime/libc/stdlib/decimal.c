#include "decimal.h"

#include <nop/intrinsics.h>

#include "libc/common.h"

static const uint32_t place_values[LIMB_DIGITS] = {1, 10, 100, 1000};

SHARED void __nop_decimal_scale(Decimal *number, uint32_t factor, uint32_t addend) {
    for (int i = 0; i < number->count || addend; i++) {
        if (i == number->count)
            number->count++;
        else
            addend += number->limbs[i] * factor;
        number->limbs[i] = addend % LIMB;
        addend /= LIMB;
    }
}

static void make_room(Decimal *number, int limbs) {
    enum { STACK_TO_COME = 512 };
    if (limbs <= number->capacity) return;
    if (__nop_heap_room() < (unsigned)limbs * sizeof *number->limbs + STACK_TO_COME)
        __nop_fail("no memory is left to convert so large or so small a long double");
    uint32_t *moved = __nop_heap_grow(0);
    for (int i = 0; i < number->count; i++) moved[i] = number->limbs[i];
    number->limbs = moved;
}

void __nop_decimal_shift(Decimal *number, int power) {
    uint32_t base = power < 0 ? 5 : 2;
    // 40 fives fill 7 limbs, and 13 twos one. Rounding may need another.
    make_room(number,
              number->count + 2 + (int)(power < 0 ? (unsigned)-power * 7 / 40 : (unsigned)power / 13));
    for (int left = power < 0 ? -power : power; left;) {
        uint32_t factor = 1;
        for (; left && factor < 80000; left--) factor *= base;
        __nop_decimal_scale(number, factor, 0);
    }
}

SHARED int __nop_decimal_digit(const Decimal *number, int position) {
    unsigned limb = (unsigned)position / LIMB_DIGITS;
    if (limb >= (unsigned)number->count) return 0;
    return (int)(number->limbs[limb] / place_values[(unsigned)position % LIMB_DIGITS] % 10);
}

SHARED int __nop_decimal_length(const Decimal *number) {
    int length = number->count * LIMB_DIGITS;
    while (length > 1 && !__nop_decimal_digit(number, length - 1)) length--;
    return length ? length : 1;
}

SHARED int __nop_decimal_lowest(const Decimal *number, int position, int limit) {
    while (position < limit && !__nop_decimal_digit(number, position)) position++;
    return position;
}

void __nop_decimal_round(Decimal *number, int position) {
    int first_dropped = __nop_decimal_digit(number, position - 1);
    if (first_dropped < 5) return;
    int is_tie = first_dropped == 5 && __nop_decimal_lowest(number, 0, position) == position - 1;
    if (is_tie && !(__nop_decimal_digit(number, position) & 1)) return;
    // Half of the place is enough: the dropped digit carries.
    unsigned below = (unsigned)position - 1;
    number->limbs[below / LIMB_DIGITS] += 5 * place_values[below % LIMB_DIGITS];
    __nop_decimal_scale(number, 1, 0);
}
