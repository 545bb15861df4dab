// The NOP's software arithmetic, compiled for the host and compared with the host's own.
#include "unit.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "../../runtime/soft/soft.h"

enum { ROUNDS = 200000 };

// Even rounds try the quick routines, odd ones the small.
static int round_number;

int __nop_compact(void) {
    return round_number % 2;
}

static int rounds(void) {
    const char *more = getenv("NOPSIM_SOFT_ROUNDS");
    return more ? (int)strtol(more, NULL, 10) : ROUNDS;
}

static uint64_t next(uint64_t *seed) {
    uint64_t z = *seed += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

// Of any length, and often with the long runs of equal bits that make ties and carries.
static uint64_t random_integer(uint64_t *seed) {
    uint64_t bits = next(seed);
    switch (next(seed) % 5) {
    case 0: return bits;
    case 1: return bits >> next(seed) % 64;
    case 2: return bits << next(seed) % 64;
    case 3: return -(bits >> next(seed) % 64);
    default: return (1ULL << next(seed) % 64) + (1ULL << next(seed) % 64) - bits % 3;
    }
}

// Favours the ends of the exponent range, and its middle, where sums overlap and integers live.
static uint64_t random_float(uint64_t *seed, int width, int fraction) {
    uint64_t top = (1ULL << (width - fraction - 1)) - 1, pick = next(seed), exponent;
    switch (next(seed) % 6) {
    case 0: exponent = pick % 3; break;
    case 1: exponent = top - pick % 3; break;
    case 2: exponent = pick & top; break;
    case 3: exponent = top / 2 - 2 + pick % 4; break;
    default: exponent = top / 2 - 3 + pick % 70;
    }
    return (next(seed) & 1) << (width - 1) | exponent << fraction |
           (random_integer(seed) & ((1ULL << fraction) - 1));
}

static float f32(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double f64(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void expect(const char *what, uint64_t a, uint64_t b, double got, double wanted) {
    bool same = isnan(wanted) ? isnan(got) : got == wanted && !signbit(got) == !signbit(wanted);
    if (!same) fail_msg("%s of %#" PRIx64 " and %#" PRIx64 " is %a, not %a", what, a, b, got, wanted);
}

static double lesser(double x, double y) {
    return isnan(x) || isnan(y) ? NAN : x < y || (x == y && signbit(x)) ? x : y;
}

static uint64_t to_unsigned(double x, int width) {
    return x >= ldexp(1, width) ? UINT64_MAX >> (64 - width) : x > 0 ? (uint64_t)x : 0;
}

static int64_t to_signed(double x, int width) {
    int64_t most = INT64_MAX >> (64 - width);
    return isnan(x) ? 0 : x >= ldexp(1, width - 1) ? most : x < -ldexp(1, width - 1) ? -most - 1 : (int64_t)x;
}

#define SAME(got, wanted) expect(#got, a, b, got, wanted)

#define CHECK_FORMAT(f, Real, suffix)                                         \
    do {                                                                      \
        Real x = f(a), y = f(b);                                              \
        SAME(f(__nop_##f##_add(a, b)), x + y);                                \
        SAME(f(__nop_##f##_sub(a, b)), x - y);                                \
        SAME(f(__nop_##f##_mul(a, b)), x *y);                                 \
        SAME(f(__nop_##f##_div(a, b)), x / y);                                \
        SAME(f(__nop_##f##_min(a, b)), lesser(x, y));                         \
        SAME(f(__nop_##f##_max(a, b)), -lesser(-x, -y));                      \
        SAME(f(__nop_##f##_sqrt(a)), sqrt##suffix(x));                        \
        SAME(f(__nop_##f##_ceil(a)), ceil##suffix(x));                        \
        SAME(f(__nop_##f##_floor(a)), floor##suffix(x));                      \
        SAME(f(__nop_##f##_trunc(a)), trunc##suffix(x));                      \
        SAME(f(__nop_##f##_nearest(a)), nearbyint##suffix(x));                \
        SAME(__nop_##f##_eq(a, b), x == y);                                   \
        SAME(__nop_##f##_ne(a, b), x != y);                                   \
        SAME(__nop_##f##_lt(a, b), x < y);                                    \
        SAME(__nop_##f##_gt(a, b), x > y);                                    \
        SAME(__nop_##f##_le(a, b), x <= y);                                   \
        SAME(__nop_##f##_ge(a, b), x >= y);                                   \
        SAME(f(__nop_##f##_convert_i32_s((uint32_t)n)), (Real)(int32_t)n);    \
        SAME(f(__nop_##f##_convert_i32_u((uint32_t)n)), (Real)(uint32_t)n);   \
        SAME(f(__nop_##f##_convert_i64_s(n)), (Real)(int64_t)n);              \
        SAME(f(__nop_##f##_convert_i64_u(n)), (Real)n);                       \
        assert_true((int32_t)__nop_i32_trunc_##f##_s(a) == to_signed(x, 32)); \
        assert_true((int64_t)__nop_i64_trunc_##f##_s(a) == to_signed(x, 64)); \
        assert_true(__nop_i32_trunc_##f##_u(a) == to_unsigned(x, 32));        \
        assert_true(__nop_i64_trunc_##f##_u(a) == to_unsigned(x, 64));        \
    } while (0)

TEST(float_equals_the_host) {
    uint64_t seed = 1;
    for (round_number = 0; round_number < rounds(); round_number++) {
        uint32_t a = (uint32_t)random_float(&seed, 32, 23), b = (uint32_t)random_float(&seed, 32, 23);
        uint64_t n = random_integer(&seed);
        CHECK_FORMAT(f32, float, f);
        SAME(f64(__nop_f64_promote_f32(a)), f32(a));
    }
}

TEST(double_equals_the_host) {
    uint64_t seed = 2;
    for (round_number = 0; round_number < rounds(); round_number++) {
        uint64_t a = random_float(&seed, 64, 52), b = random_float(&seed, 64, 52), n = random_integer(&seed);
        CHECK_FORMAT(f64, double, );
        SAME(f32(__nop_f32_demote_f64(a)), (float)f64(a));
    }
}

TEST(division_equals_the_host) {
    uint64_t seed = 3;
    for (round_number = 0; round_number < rounds(); round_number++) {
        uint64_t a = random_integer(&seed), b = random_integer(&seed);
        if (b == 0) continue;
        assert_int_equal(__nop_i64_div_u(a, b), a / b);
        assert_int_equal(__nop_i64_rem_u(a, b), a % b);
        assert_int_equal(__nop_i64_div_s(a, b), b == UINT64_MAX ? -a : (uint64_t)((int64_t)a / (int64_t)b));
        assert_int_equal(__nop_i64_rem_s(a, b), b == UINT64_MAX ? 0 : (uint64_t)((int64_t)a % (int64_t)b));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(float_equals_the_host),
        cmocka_unit_test(double_equals_the_host),
        cmocka_unit_test(division_equals_the_host),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
