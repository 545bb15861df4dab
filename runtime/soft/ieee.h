// IEEE 754 arithmetic, written once for both formats. The including file defines the type Bits, the
// constants WIDTH and FRACTION, leading_zeros(), and the macros NAME and TRUNCATION that spell the names.

#define ONE ((Bits)1)
#define SIGN (ONE << (WIDTH - 1))
#define HIDDEN (ONE << FRACTION)
#define INFINITE (SIGN - HIDDEN)
#define QUIET (HIDDEN >> 1)
#define NOT_A_NUMBER (INFINITE | QUIET)

enum {
    BIAS = (1 << (WIDTH - FRACTION - 2)) - 1,
    SPECIAL = 2 * BIAS + 1,      // the exponent field of infinities and NaNs
    GUARD = WIDTH - FRACTION - 2 // bits below the last place while the leading bit is bit WIDTH - 2
};

#define SHARED static __attribute__((noinline))

static inline int field_of(Bits a) {
    return (int)(a >> FRACTION) & SPECIAL;
}

static inline int is_nan(Bits a) {
    return (a & ~SIGN) > INFINITE;
}

static inline int is_zero(Bits a) {
    return (a & ~SIGN) == 0;
}

// A finite number is significand_of(a) * 2^(exponent_of(a) - BIAS - FRACTION).
static inline Bits significand_of(Bits a) {
    return (a & (HIDDEN - 1)) | (field_of(a) ? HIDDEN : 0);
}

static inline int exponent_of(Bits a) {
    return field_of(a) ? field_of(a) : 1;
}

// Shifts right, and keeps in the lowest bit whether anything was lost.
SHARED Bits shift_sticky(Bits value, int count) {
    if (count >= WIDTH) return value != 0;
    Bits kept = value >> count;
    return kept | (kept << count != value);
}

// Rounds significand * 2^(exponent - BIAS - FRACTION - GUARD). The significand's top bit is clear.
SHARED Bits pack(Bits sign, int exponent, Bits significand) {
    if (!significand) return sign;
    int shift = leading_zeros(significand) - 1;
    significand <<= shift;
    exponent -= shift;
    if (exponent >= SPECIAL) return sign | INFINITE;
    if (exponent < 1) {
        significand = shift_sticky(significand, 1 - exponent);
        exponent = 1;
    }
    significand += (ONE << (GUARD - 1)) - 1 + (significand >> GUARD & 1);
    // The leading bit, and a carry out of it, add to the exponent field.
    return sign | (((Bits)(exponent - 1) << FRACTION) + (significand >> GUARD));
}

Bits NAME(add)(Bits a, Bits b) {
    if ((a & ~SIGN) < (b & ~SIGN)) {
        Bits larger = b;
        b = a;
        a = larger;
    }
    if (field_of(a) == SPECIAL) return is_nan(a) ? a | QUIET : (a ^ b) == SIGN ? NOT_A_NUMBER : a;
    int exponent = exponent_of(a);
    Bits large = significand_of(a) << (GUARD - 1);
    Bits small = shift_sticky(significand_of(b) << (GUARD - 1), exponent - exponent_of(b));
    Bits sum = (a ^ b) & SIGN ? large - small : large + small;
    return pack((sum ? a : a & b) & SIGN, exponent + 1, sum);
}

Bits NAME(sub)(Bits a, Bits b) {
    return NAME(add)(a, is_nan(b) ? b : b ^ SIGN);
}

// The upper half of the product, with a sticky bit. Neither factor has its top bit set.
static inline Bits multiply_high(Bits a, Bits b) {
    const Bits low_half = (ONE << WIDTH / 2) - 1;
    Bits a_high = a >> WIDTH / 2, a_low = a & low_half, b_high = b >> WIDTH / 2, b_low = b & low_half;
    Bits low = a_low * b_low;
    Bits middle = a_high * b_low + a_low * b_high + (low >> WIDTH / 2);
    return (a_high * b_high + (middle >> WIDTH / 2)) | (((middle | low) & low_half) != 0);
}

Bits NAME(mul)(Bits a, Bits b) {
    Bits sign = (a ^ b) & SIGN;
    if (field_of(a) == SPECIAL || field_of(b) == SPECIAL) {
        if (is_nan(a) || is_nan(b)) return (is_nan(a) ? a : b) | QUIET;
        return is_zero(a) || is_zero(b) ? NOT_A_NUMBER : sign | INFINITE;
    }
    Bits x = significand_of(a), y = significand_of(b);
    if (!x || !y) return sign;
    int x_shift = leading_zeros(x) - 1, y_shift = leading_zeros(y) - 1;
    int exponent = exponent_of(a) + exponent_of(b) - x_shift - y_shift + 2 * GUARD + 2 - BIAS;
    return pack(sign, exponent, multiply_high(x << x_shift, y << y_shift));
}

Bits NAME(div)(Bits a, Bits b) {
    Bits sign = (a ^ b) & SIGN;
    if (is_nan(a) || is_nan(b)) return (is_nan(a) ? a : b) | QUIET;
    if (field_of(a) == SPECIAL) return field_of(b) == SPECIAL ? NOT_A_NUMBER : sign | INFINITE;
    if (is_zero(b)) return is_zero(a) ? NOT_A_NUMBER : sign | INFINITE;
    if (is_zero(a) || field_of(b) == SPECIAL) return sign;
    Bits rest = significand_of(a), divisor = significand_of(b), quotient = 0;
    int rest_shift = leading_zeros(rest) - 1, divisor_shift = leading_zeros(divisor) - 1;
    rest <<= rest_shift;
    divisor <<= divisor_shift;
    for (int step = FRACTION + 4; step; step--) {
        quotient += quotient;
        if (rest >= divisor) {
            rest -= divisor;
            quotient |= 1;
        }
        rest += rest;
    }
    int exponent = exponent_of(a) - rest_shift - exponent_of(b) + divisor_shift + BIAS + GUARD - 3;
    return pack(sign, exponent, quotient | (rest != 0));
}

Bits NAME(sqrt)(Bits a) {
    if (is_nan(a)) return a | QUIET;
    if (is_zero(a) || a == INFINITE) return a;
    if (a & SIGN) return NOT_A_NUMBER;
    // The number is made digits * 2^(power - WIDTH + 2), with an even power and digits in the top two bits.
    Bits digits = significand_of(a);
    int shift = leading_zeros(digits) - 1;
    int power = exponent_of(a) - BIAS + GUARD - shift;
    digits <<= shift + (power & 1);
    Bits root = 0, rest = 0;
    for (int step = FRACTION + 3; step; step--) {
        rest = rest << 2 | digits >> (WIDTH - 2);
        digits <<= 2;
        Bits trial = root << 2 | 1;
        root += root;
        if (rest >= trial) {
            rest -= trial;
            root |= 1;
        }
    }
    return pack(0, (power - (power & 1)) / 2 + BIAS + GUARD - 2, root | (rest != 0));
}

uint32_t NAME(eq)(Bits a, Bits b) {
    return (a == b && !is_nan(a)) || is_zero(a | b);
}

uint32_t NAME(ne)(Bits a, Bits b) {
    return !NAME(eq)(a, b);
}

// The order of numbers, with -0 below +0.
static inline int is_below(Bits a, Bits b) {
    return (a | b) & SIGN ? b < a : a < b;
}

uint32_t NAME(lt)(Bits a, Bits b) {
    return is_below(a, b) && !is_nan(a) && !is_nan(b) && !is_zero(a | b);
}

uint32_t NAME(le)(Bits a, Bits b) {
    return (!is_below(b, a) || is_zero(a | b)) && !is_nan(a) && !is_nan(b);
}

uint32_t NAME(gt)(Bits a, Bits b) {
    return NAME(lt)(b, a);
}

uint32_t NAME(ge)(Bits a, Bits b) {
    return NAME(le)(b, a);
}

Bits NAME(min)(Bits a, Bits b) {
    return is_nan(a) || is_nan(b) ? NOT_A_NUMBER : is_below(a, b) ? a : b;
}

Bits NAME(max)(Bits a, Bits b) {
    return is_nan(a) || is_nan(b) ? NOT_A_NUMBER : is_below(a, b) ? b : a;
}

// Drops the fraction, and then moves one away from zero if there was one and `outwards` is set.
SHARED Bits to_whole(Bits a, int outwards) {
    int places = BIAS + FRACTION - field_of(a);
    if (places <= 0 || is_zero(a)) return is_nan(a) ? a | QUIET : a;
    if (places > FRACTION) return (a & SIGN) | (outwards ? (Bits)BIAS << FRACTION : 0);
    Bits fraction = (ONE << places) - 1;
    return (outwards ? a + fraction : a) & ~fraction;
}

Bits NAME(trunc)(Bits a) {
    return to_whole(a, 0);
}

Bits NAME(floor)(Bits a) {
    return to_whole(a, (a & SIGN) != 0);
}

Bits NAME(ceil)(Bits a) {
    return to_whole(a, (a & SIGN) == 0);
}

Bits NAME(nearest)(Bits a) {
    if (field_of(a) >= BIAS + FRACTION) return to_whole(a, 0);
    const Bits no_fraction = (Bits)(BIAS + FRACTION) << FRACTION; // a sum with it is rounded to a whole
    return (a & SIGN) | NAME(add)(NAME(add)(a & ~SIGN, no_fraction), no_fraction | SIGN);
}

Bits NAME(make)(uint32_t negative, int exponent, uint64_t significand) {
    for (; significand >> (WIDTH - 1); exponent++) significand = significand >> 1 | (significand & 1);
    return pack(negative ? SIGN : 0, exponent + BIAS + FRACTION + GUARD, (Bits)significand);
}

Bits NAME(convert_i32_s)(uint32_t n) {
    return NAME(make)(n >> 31, 0, n >> 31 ? ~n + 1 : n);
}

Bits NAME(convert_i32_u)(uint32_t n) {
    return NAME(make)(0, 0, n);
}

Bits NAME(convert_i64_s)(uint64_t n) {
    return NAME(make)((uint32_t)(n >> 63), 0, n >> 63 ? -n : n);
}

Bits NAME(convert_i64_u)(uint64_t n) {
    return NAME(make)(0, 0, n);
}

// The whole part of the magnitude, or `limit` if that is less.
SHARED uint64_t whole_part(Bits a, uint64_t limit) {
    int power = field_of(a) - BIAS;
    if (power < 0 || is_nan(a)) return 0;
    if (power > 63) return limit;
    uint64_t whole = (uint64_t)significand_of(a) << (63 - FRACTION) >> (63 - power);
    return whole < limit ? whole : limit;
}

uint32_t TRUNCATION(i32, s)(Bits a) {
    return a & SIGN ? -(uint32_t)whole_part(a, 1U << 31) : (uint32_t)whole_part(a, INT32_MAX);
}

uint32_t TRUNCATION(i32, u)(Bits a) {
    return a & SIGN ? 0 : (uint32_t)whole_part(a, UINT32_MAX);
}

uint64_t TRUNCATION(i64, s)(Bits a) {
    return a & SIGN ? -whole_part(a, 1ULL << 63) : whole_part(a, INT64_MAX);
}

uint64_t TRUNCATION(i64, u)(Bits a) {
    return a & SIGN ? 0 : whole_part(a, UINT64_MAX);
}
