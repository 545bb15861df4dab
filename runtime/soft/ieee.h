// IEEE 754 arithmetic, written once for all formats. The including file defines the type Bits, the constants
// WIDTH and FRACTION, leading_zeros(), and the macros NAME and TRUNCATION that spell the names. It also
// defines divide_significands() and significand_root(), after the inclusion.
//
// The assembly files beside this one replace the commonest operations, except when nopcc works for size.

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

#define SHARED __attribute__((noinline))

// Both take significands whose leading bit is HIDDEN, and give a result with a sticky lowest bit:
// x / y * 2^(FRACTION + 4), and the root of x * 2^(FRACTION + 4). For the root, x may also be twice that.
static inline Bits divide_significands(Bits x, Bits y);
static inline Bits significand_root(Bits x);

static inline uint32_t top_word(Bits a) {
    return (uint32_t)(a >> (WIDTH - 32));
}

static inline uint32_t is_negative(Bits a) {
    return top_word(a) >> 31;
}

// The magnitude in one word, as far as it tells zeros, infinities and NaNs from other numbers.
static inline uint32_t rough_magnitude(Bits a) {
    return top_word(a) << 1 | (a << 16 << 16 != 0);
}

static inline int field_of(Bits a) {
    return (int)(top_word(a) << 1 >> (32 - GUARD - 1));
}

static inline int is_nan(Bits a) {
    return rough_magnitude(a) > rough_magnitude(INFINITE);
}

static inline int is_zero(Bits a) {
    return !rough_magnitude(a);
}

// A finite number is significand_of(a) * 2^exponent_of(a).
static inline Bits significand_of(Bits a) {
    return (a & (HIDDEN - 1)) | (field_of(a) ? HIDDEN : 0);
}

static inline int exponent_of(Bits a) {
    return (field_of(a) ? field_of(a) : 1) - BIAS - FRACTION;
}

// How far the significand of a number other than zero is from having its leading bit at HIDDEN.
static SHARED int missing_bits(Bits a) {
    return field_of(a) ? 0 : leading_zeros(a & ~SIGN) - GUARD - 1;
}

static inline int is_normal(Bits a) {
    return (unsigned)field_of(a) - 1 < SPECIAL - 1; // the subtraction wraps for a field of 0
}

static inline Bits normal_significand(Bits a) {
    return (a & (HIDDEN - 1)) | HIDDEN;
}

// Shifts right, and keeps in the lowest bit whether anything was lost.
static SHARED Bits shift_sticky(Bits value, int count) {
    if (count >= WIDTH) return value != 0;
    Bits kept = value >> count;
    return kept | (kept << count != value);
}

SHARED Bits NAME(make)(uint32_t negative, int exponent, Bits significand) {
    Bits sign = negative ? SIGN : 0;
    if (!significand) return sign;
    int zeros = leading_zeros(significand), field = exponent + WIDTH - 1 - zeros + BIAS, dropped = 1;
    if (field >= SPECIAL) return sign | INFINITE;
    if (field < 1) {
        dropped += 1 - field;
        field = 1;
    }
    significand = shift_sticky(significand << zeros, dropped);
    significand += (ONE << (GUARD - 1)) - 1 + (significand >> GUARD & 1);
    // The leading bit, and a carry out of it, add to the exponent field.
    return sign | (((Bits)(field - 1) << FRACTION) + (significand >> GUARD));
}

SHARED Bits NAME(add)(Bits a, Bits b) {
    if ((a & ~SIGN) < (b & ~SIGN)) {
        Bits larger = b;
        b = a;
        a = larger;
    }
    if (field_of(a) == SPECIAL) return is_nan(a) || (a ^ b) == SIGN ? NOT_A_NUMBER : a;
    int exponent = exponent_of(a);
    Bits large = significand_of(a) << GUARD;
    Bits small = shift_sticky(significand_of(b) << GUARD, exponent - exponent_of(b));
    Bits sum = (a ^ b) & SIGN ? large - small : large + small;
    return NAME(make)(is_negative(sum ? a : a & b), exponent - GUARD, sum);
}

Bits NAME(sub)(Bits a, Bits b) {
    return NAME(add)(a, b ^ SIGN);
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
    if (field_of(a) == SPECIAL || field_of(b) == SPECIAL)
        return is_nan(a) || is_nan(b) || is_zero(a) || is_zero(b) ? NOT_A_NUMBER
                                                                  : ((a ^ b) & SIGN) | INFINITE;
    if (is_zero(a) || is_zero(b)) return (a ^ b) & SIGN;
    int a_shift = missing_bits(a) + GUARD, b_shift = missing_bits(b) + GUARD;
    return NAME(make)(is_negative(a ^ b), exponent_of(a) + exponent_of(b) - a_shift - b_shift + WIDTH,
                      multiply_high(significand_of(a) << a_shift, significand_of(b) << b_shift));
}

// For least size: a bit at a time.
static inline Bits divide_by_bits(Bits rest, Bits divisor) {
    Bits quotient = 0;
    for (int step = FRACTION + 5; step; step--) {
        quotient += quotient;
        if (rest >= divisor) {
            rest -= divisor;
            quotient |= 1;
        }
        rest += rest;
    }
    return quotient | (rest != 0);
}

Bits NAME(div)(Bits a, Bits b) {
    int exponent = field_of(a) - field_of(b) - FRACTION - 4;
    uint32_t negative = is_negative(a ^ b);
    if (!is_normal(a) || !is_normal(b)) {
        uint32_t x = rough_magnitude(a), y = rough_magnitude(b), infinite = rough_magnitude(INFINITE);
        if (x > infinite || y > infinite || (x == y && (!x || x == infinite))) return NOT_A_NUMBER;
        if (x == infinite || !y) return ((a ^ b) & SIGN) | INFINITE;
        if (y == infinite || !x) return (a ^ b) & SIGN;
        exponent += !field_of(a) - missing_bits(a) - !field_of(b) + missing_bits(b);
        a <<= missing_bits(a);
        b <<= missing_bits(b);
    }
    return NAME(make)(negative, exponent, divide_significands(normal_significand(a), normal_significand(b)));
}

// For least size: two bits of the number give one of the root.
static inline Bits root_by_bits(Bits digits) {
    Bits root = 0, rest = 0;
    digits <<= GUARD;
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
    return root | (rest != 0);
}

Bits NAME(sqrt)(Bits a) {
    int power = field_of(a) - BIAS; // of the leading bit
    if (!is_normal(a) || is_negative(a)) {
        if (is_zero(a) || a == INFINITE) return a;
        if (field_of(a) || is_negative(a)) return NOT_A_NUMBER;
        power += 1 - missing_bits(a);
        a <<= missing_bits(a);
    }
    Bits digits = normal_significand(a);
    if (power & 1) digits += digits;
    return NAME(make)(0, (power >> 1) - FRACTION - 2, significand_root(digits));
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

SHARED uint32_t NAME(lt)(Bits a, Bits b) {
    return is_below(a, b) && !is_nan(a) && !is_nan(b) && !is_zero(a | b);
}

SHARED uint32_t NAME(le)(Bits a, Bits b) {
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
static SHARED Bits to_whole(Bits a, int outwards) {
    int places = BIAS + FRACTION - field_of(a);
    if (places <= 0 || is_zero(a)) return is_nan(a) ? NOT_A_NUMBER : a;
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

static inline Bits from_word(uint32_t negative, uint32_t magnitude) {
    if (FRACTION < 32 || __nop_compact()) return NAME(make)(negative, 0, magnitude);
    if (!magnitude) return 0;
    int zeros = __builtin_clz(magnitude); // the leading bit adds 1 to the field
    Bits fraction = (Bits)(magnitude << zeros) << (FRACTION < 32 ? 0 : FRACTION - 31);
    return fraction + ((Bits)(negative << (GUARD + 1) | (uint32_t)(BIAS + 30 - zeros)) << FRACTION);
}

Bits NAME(convert_i32_s)(uint32_t n) {
    return from_word(n >> 31, n >> 31 ? -n : n);
}

Bits NAME(convert_i32_u)(uint32_t n) {
    return from_word(0, n);
}

static inline Bits from_long(uint32_t negative, uint64_t magnitude) {
    int exponent = 0;
    if (WIDTH < 64 && magnitude >> 32) {
        exponent = 64 - __builtin_clzll(magnitude) - 32;
        magnitude = magnitude >> exponent | (magnitude << (64 - exponent) != 0);
    }
    return NAME(make)(negative, exponent, (Bits)magnitude);
}

Bits NAME(convert_i64_s)(uint64_t n) {
    return from_long((uint32_t)(n >> 63), n >> 63 ? -n : n);
}

Bits NAME(convert_i64_u)(uint64_t n) {
    return from_long(0, n);
}

// The whole part of the magnitude, or `limit` if that is less.
static inline uint32_t whole_word(Bits a, uint32_t limit) {
    int power = field_of(a) - BIAS;
    if (power < 0) return 0;
    if (power > 31) return is_nan(a) ? 0 : limit;
    uint32_t whole = top_word(a << (GUARD + 1) | SIGN) >> (31 - power);
    return whole < limit ? whole : limit;
}

static SHARED uint64_t whole_long(Bits a, uint64_t limit) {
    int power = field_of(a) - BIAS;
    if (power < 0 || is_nan(a)) return 0;
    if (power > 63) return limit;
    uint64_t whole = (uint64_t)((a << (GUARD + 1) | SIGN) >> (WIDTH > 64 ? WIDTH - 64 : 0));
    whole = whole << (WIDTH < 64 ? 64 - WIDTH : 0) >> (63 - power);
    return whole < limit ? whole : limit;
}

uint32_t TRUNCATION(i32, s)(Bits a) {
    uint32_t whole = whole_word(a, INT32_MAX + is_negative(a));
    return is_negative(a) ? -whole : whole;
}

uint32_t TRUNCATION(i32, u)(Bits a) {
    return a & SIGN ? 0 : whole_word(a, UINT32_MAX);
}

uint64_t TRUNCATION(i64, s)(Bits a) {
    return a & SIGN ? -whole_long(a, 1ULL << 63) : whole_long(a, INT64_MAX);
}

uint64_t TRUNCATION(i64, u)(Bits a) {
    return a & SIGN ? 0 : whole_long(a, UINT64_MAX);
}
