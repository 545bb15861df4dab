// Every operator on 32 and 64 bits, with variables and with constants, on values at the edges.
#include "check.h"

static volatile uint64_t edges[] = {
    0,           1,           2,
    7,           31,          32,
    33,          63,          255,
    0x8000,      0x7fffffff,  0x80000000,
    0xfffffff9,  0xffffffff,  1ull << 32,
    -1ull,       -2ull,       -7ull,
    1ull << 63,  -1ull >> 1,  0x123456789abcdef0,
    -1000003ll,  0x1ffffffff, 1000000007,
    -1ull << 31, -1ull << 32, 0xfedcba9876543210,
};

#define COMPARE(a, b) \
    note(((a) < (b)) | ((a) <= (b)) << 1 | ((a) > (b)) << 2 | ((a) >= (b)) << 3 | ((a) == (b)) << 4)

#define DEFINE(name, U, S, bits, suffix)                           \
    static APART void name##_pair(U a, U b) {                      \
        S x = (S)a, y = (S)b;                                      \
        unsigned n = b % (bits);                                   \
        note(a + b), note(a - b), note(a *b);                      \
        note(a &b), note(a | b), note(a ^ b);                      \
        note(a << n), note(a >> n), note(x >> n);                  \
        note(a << n | a >> (-n % (bits)));                         \
        note(a >> n | a << (-n % (bits)));                         \
        COMPARE(a, b), COMPARE(x, y);                              \
        note(x < y ? a : b), note(a ? b : 0), note(!a + 3 * !b);   \
        if (b) note(a / b), note(a % b);                           \
        if (y && (y != -1 || a << 1)) note(x / y), note(x % y);    \
    }                                                              \
    static APART void name##_single(U a) {                         \
        S x = (S)a;                                                \
        note(x / 2), note(x / -7), note(x % 10), note(x % -16);    \
        note(a / 10), note(a % 1000), note(a * 1024), note(a * 7); \
        note(a << ((bits)-1)), note(x >> ((bits)-1));              \
        note(a >> (bits) / 2), note(x >> ((bits) / 2 + 3));        \
        note(a << 5 | a >> ((bits)-5)), note(~a), note(-a);        \
        note((int8_t)a), note((int16_t)a), note((int32_t)a);       \
        note((uint8_t)a), note((uint16_t)a), note((_Bool)a);       \
        COMPARE(x, 0), COMPARE(x, -1), COMPARE(a, (U)255);         \
        COMPARE(a, (U)1 << ((bits)-1));                            \
        note(x < 0 ? 5 : -9), note(__builtin_bswap##bits(a));      \
        note(__builtin_popcount##suffix(a));                       \
        if (a) note(__builtin_clz##suffix(a));                     \
        if (a) note(__builtin_ctz##suffix(a));                     \
    }

DEFINE(narrow, uint32_t, int32_t, 32, )
DEFINE(wide, uint64_t, int64_t, 64, ll)

static APART void overflow(uint32_t a, uint32_t b) {
    int32_t result;
    note((uint64_t)a * b), note((int64_t)(int32_t)a * (int32_t)b);
    note(__builtin_add_overflow((int32_t)a, (int32_t)b, &result)), note(result);
    note(__builtin_mul_overflow((int32_t)a, (int32_t)b, &result)), note(result);
}

int main(void) {
    for (size_t i = 0; i < COUNT(edges); i++) {
        uint64_t a = edges[i];
        narrow_single((uint32_t)a);
        for (size_t k = 0; k < COUNT(edges); k++) narrow_pair((uint32_t)a, (uint32_t)edges[k]);
        report("32 bits");
        wide_single(a);
        for (size_t k = 0; k < COUNT(edges); k++) wide_pair(a, edges[k]);
        report("64 bits");
        for (size_t k = 0; k < COUNT(edges); k++) overflow((uint32_t)a, (uint32_t)edges[k]);
        report("widening");
    }
}
