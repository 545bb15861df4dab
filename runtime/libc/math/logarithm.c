// Logarithms and powers.
#include <errno.h>
#include <math.h>

#include "exponential.h"
#include "libc/common.h"

// A binary logarithm has one word before its point. pow needs that many bits after it: an error in the
// logarithm is multiplied by up to 2^64.
enum { LOG_WORDS = LONGEST_FACTOR, LOG_POINT = 32 * (LOG_WORDS - 1) };

// log(1 + r) = r (1 - r/2 + r^2/3 - ...), for |r| < 1/16.
static const Series logarithm_series = {__nop_inverses, 1, 14};

// Gives |log2(1 + r)| times 2^(LOG_POINT + 32), for |r| = size / 2^67.
static void log2_near_one(uint32_t result[LOG_WORDS], uint64_t size, uint32_t negative) {
    Fraction series = __nop_sum_series(&logarithm_series, size >> 3, !negative);
    uint64_t part = __nop_fraction_product(size, series); // times 2^67
    part = __nop_fraction_product(part << 1, __nop_bits_at(__nop_log2_e, LOG2_E_WORDS, LOG2_E_POINT - 63));
    uint32_t factor[] = {(uint32_t)part << (LOG2_E_POINT - 67), (uint32_t)(part >> (32 + 67 - LOG2_E_POINT)),
                         high_word(part) >> (32 + 67 - LOG2_E_POINT)};
    if (!negative) __nop_negate_words(factor, LOG2_E_WORDS);
    __nop_add_words(factor, __nop_log2_e, LOG2_E_WORDS, 0);
    __nop_multiply_words(result, factor, LOG2_E_WORDS, size);
}

// With |x| = m * 2^k, and m nearest to 1 + j/16: m * c/256 is near 1 and exact, for c = 256 / (1 + j/16),
// rounded. The table has log2(256/c), times 2^96. Gives the magnitude, and whether the logarithm is negative.
static SHARED uint32_t wide_log2(uint32_t result[LOG_WORDS], const Extended *x) {
    static const uint32_t table[16][3] = {
        {0x00000000, 0x00000000, 0x00000000}, {0x3e42925b, 0x067156b4, 0x164ce26c},
        {0x0e41bca7, 0xff596419, 0x2ac7b853}, {0x1fdec9e2, 0x0c7c6921, 0x3ebfb152},
        {0xa607f6ef, 0x575e5aa8, 0x520d979a}, {0xc46af572, 0x9374edfd, 0x64860024},
        {0x52d6ae75, 0xf0d5e30f, 0x75f9b02a}, {0xb987b42e, 0x62acb7ce, 0x86365578},
        {0x6e36aa9d, 0x0382dc79, 0x95079e1a}, {0xcab7d2ec, 0x8bcc86a1, 0xa47778c9},
        {0xbb324da8, 0x6cc84c99, 0xb23b6cc5}, {0xae4cceb1, 0xfb2febb8, 0xc087d28d},
        {0x5bb6e231, 0xa1f89a04, 0xcf67a85f}, {0xb7579f10, 0x55a90942, 0xdc465cd1},
        {0x8dcdb6b2, 0xb9cca551, 0xe6e75e91}, {0x64fc87b5, 0x38813c67, 0xf4a29645}};
    uint32_t sixteenths = ((high_word(x->significand) >> 26) + 1) / 2,
             c = (16 * 256 + sixteenths / 2) / sixteenths;
    uint64_t r = (x->significand >> 4) * c + ((x->significand & 15) * c >> 4); // the 1 overflows away
    uint32_t negative = high_word(r) >> 31, near[LOG_WORDS + 1];
    log2_near_one(near, negative ? -r : r, negative);
    near[LOG_WORDS] = result[0] = 0;
    for (int i = 0; i < 3; i++) result[1 + i] = table[sixteenths % 16][i];
    result[LOG_WORDS - 1] = (uint32_t)x->exponent + 63 + sixteenths / 32;
    __nop_add_words(result, near + 1, LOG_WORDS, negative);
    negative = result[LOG_WORDS - 1] >> 31;
    if (negative) __nop_negate_words(result, LOG_WORDS);
    return negative;
}

static void take_log2(Extended *x) {
    uint32_t words[LOG_WORDS];
    x->negative = wide_log2(words, x);
    __nop_ext_from_words(x, words, LOG_WORDS, -LOG_POINT);
}

void __nop_ext_log(Extended *x) {
    take_log2(x);
    ext_multiply(x, &__nop_ln_2);
}

void __nop_ext_log1p(Extended *x) {
    static const Series series = {__nop_inverses, 1, 20};
    if (ext_is_below(x, -3)) {
        ext_times_series(x, &series, ext_fraction(x), !x->negative);
    } else {
        ext_add_whole(x, 1);
        __nop_ext_log(x);
    }
}

void __nop_ext_pow(Extended *x, const Extended *y) {
    uint32_t words[LOG_WORDS], negative = wide_log2(words, x);
    *x = *y;
    x->negative ^= negative;
    __nop_exp2_of_product(x, words, LOG_WORDS, LOG_POINT);
}

// `scale` is the logarithm of 2, or NULL for 1.
static SHARED double logarithm(double x, const Extended *scale) {
    if (is_zero(x)) return __nop_pole_error(1);
    if (is_negative(x) && !is_nan(x)) return __nop_domain_error();
    if (!is_finite(x)) return x;
    Extended result;
    ext_load(&result, x);
    take_log2(&result);
    if (scale) ext_multiply(&result, scale);
    return ext_round(&result);
}

double log(double x) {
    return logarithm(x, &__nop_ln_2);
}

double log2(double x) {
    return logarithm(x, 0);
}

double log10(double x) {
    static const Extended log10_2 = {0x9a209a84fbcff799, -65, 0};
    return logarithm(x, &log10_2);
}

double log1p(double x) {
    if (!is_finite(x) || x <= -1) return log(x + 1);
    Extended result;
    ext_load(&result, x);
    __nop_ext_log1p(&result);
    return ext_round(&result);
}

// 0 for a fraction, 1 for an odd number, and 2 for an even one, zero or infinity.
static int evenness(double y) {
    if (is_zero(y)) return 2;
    int lowest =
        exponent_field(y) - DOUBLE_BIAS - DOUBLE_FRACTION + __builtin_ctzll(bits_of(y) | DOUBLE_HIDDEN);
    return lowest < 0 ? 0 : lowest == 0 ? 1 : 2;
}

static double square(double x) {
    double result = x * x;
    if (is_finite(x) && !is_zero(x) && (is_zero(result) || !is_finite(result))) errno = ERANGE;
    return result;
}

// Where x is zero, or either is infinite.
static double extreme_power(double x, double y, uint32_t negative) {
    if (bits_of(x) == bits_of(-1)) return 1;
    if (is_zero(x) && is_negative(y) && is_finite(y)) return __nop_pole_error(negative);
    double magnitude = is_above_one(x) != is_negative(y) ? INFINITY : 0;
    return negative ? -magnitude : magnitude;
}

double pow(double x, double y) {
    if (bits_of(y) == bits_of(2)) return square(x);
    if (is_zero(y) || bits_of(x) == bits_of(1)) return 1;
    if (is_nan(x) || is_nan(y)) return NAN;
    uint32_t negative = is_negative(x) && evenness(y) == 1;
    if (is_zero(x) || !is_finite(x) || !is_finite(y)) return extreme_power(x, y, negative);
    if (is_negative(x) && !evenness(y)) return __nop_domain_error();
    Extended base, power;
    ext_load(&base, x);
    ext_load(&power, y);
    __nop_ext_pow(&base, &power);
    base.negative = negative;
    return ext_round(&base);
}

// Whole powers of 8 are taken out first, since a third is not exact.
double cbrt(double x) {
    static const Extended third = {0xaaaaaaaaaaaaaaab, -65, 0};
    if (is_zero(x) || !is_finite(x)) return x;
    Extended root;
    ext_load(&root, x);
    int eights = (root.exponent + 63) / 3;
    root.exponent -= 3 * eights;
    __nop_ext_pow(&root, &third);
    root.exponent += eights;
    root.negative = is_negative(x);
    return ext_round(&root);
}
