/* 64-bit arithmetic: primality by Montgomery multiplication, long multiplication, and a mixing function. */
#include "bench.h"

enum { LIMBS = 24, ROUNDS = 14000 };

typedef struct Modulus {
    uint64_t n, inverse, one; /* n * inverse is -1, and one is 2^64, modulo 2^64 and n */
} Modulus;

static uint64_t scramble(uint64_t *state) {
    uint64_t x = *state += 0x9e3779b97f4a7c15u;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
    x = (x ^ x >> 27) * 0x94d049bb133111ebu;
    return x ^ x >> 31;
}

static uint64_t high_product(uint64_t x, uint64_t y) {
    uint64_t x0 = (uint32_t)x, x1 = x >> 32, y0 = (uint32_t)y, y1 = y >> 32;
    uint64_t middle = x1 * y0 + (x0 * y0 >> 32), other = x0 * y1 + (uint32_t)middle;
    return x1 * y1 + (middle >> 32) + (other >> 32);
}

/* The modulus is below 2^63. */
static uint64_t multiply(const Modulus *m, uint64_t x, uint64_t y) {
    uint64_t low = x * y, result = high_product(x, y) + high_product(low * m->inverse, m->n) + (low != 0);
    return result >= m->n ? result - m->n : result;
}

static uint64_t twice(uint64_t x, uint64_t n) {
    return 2 * x >= n ? 2 * x - n : 2 * x;
}

/* The strong test to base 2, for an odd number. */
static int may_be_prime(uint64_t n) {
    Modulus m = {n, n, 1};
    for (int i = 0; i < 5; i++) m.inverse *= 2 - n * m.inverse;
    m.inverse = -m.inverse;
    for (int i = 0; i < 64; i++) m.one = twice(m.one, n);
    int halvings = 0;
    uint64_t odd = n - 1, power = m.one;
    for (; odd % 2 == 0; odd /= 2) halvings++;
    for (uint64_t square = twice(m.one, n); odd; odd /= 2, square = multiply(&m, square, square))
        if (odd % 2) power = multiply(&m, power, square);
    if (power == m.one) return 1;
    for (; halvings--; power = multiply(&m, power, power))
        if (power == n - m.one) return 1;
    return 0;
}

static void long_multiply(uint32_t *product, const uint32_t *x, const uint32_t *y) {
    memset(product, 0, LIMBS * sizeof *product);
    for (int i = 0; i < LIMBS; i++) {
        uint64_t carry = 0;
        for (int j = 0; j < LIMBS; j++) {
            carry += (uint64_t)x[i] * y[j] + product[i + j];
            product[i + j] = (uint32_t)carry;
            carry >>= 32;
        }
        product[i + LIMBS] = (uint32_t)carry;
    }
}

uint32_t run(void) {
    uint64_t state = 0, total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t x[LIMBS], y[LIMBS], product[2 * LIMBS];
        for (int i = 0; i < LIMBS; i++) {
            uint64_t random = scramble(&state);
            x[i] = (uint32_t)random;
            y[i] = (uint32_t)(random >> 32);
        }
        long_multiply(product, x, y);
        for (int i = 0; i < 2 * LIMBS; i++)
            total = (total << (i % 63 + 1) | total >> (63 - i % 63)) + product[i];
        for (int i = 0; i < 4; i++) {
            uint64_t candidate = scramble(&state) >> 2 | 0x101;
            if (may_be_prime(candidate)) total ^= candidate;
        }
    }
    return (uint32_t)(total ^ total >> 32);
}
