// That each floating-point operation reaches the right routine, with its operands in order.
#include <math.h>
#include <string.h>

#include "check.h"

static volatile double samples[] = {0.0,   -0.0,     1.0, -1.5,    0.1,        2.5,      -1e9,
                                    1e-40, 4.9e-324, 3e9, 1.7e308, 16777217.0, INFINITY, NAN};

static APART void note_real(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    note(value != value ? 1 : bits); // NaNs differ in sign from host to host
}

#define DEFINE(Real, f)                                                                   \
    static APART void with_##Real(Real a, Real b) {                                       \
        note_real(a + b), note_real(a - b), note_real(a *b), note_real(a / b);            \
        note_real(-a), note_real(fabs##f(a)), note_real(copysign##f(a, b));               \
        note_real(floor##f(a)), note_real(ceil##f(a)), note_real(trunc##f(a));            \
        note_real(rint##f(a)), note_real(sqrt##f(a)), note_real(a < b ? a : b);           \
        note(a < b), note(a <= b), note(a > b), note(a >= b), note(a == b), note(a != b); \
        if (a > -2e9 && a < 2e9) note((int32_t)a), note((int64_t)(a * 1000));             \
        if (a >= 0 && a < 4e9) note((uint32_t)a), note((uint64_t)(a * (Real)4e9));        \
    }                                                                                     \
    static APART void to_##Real(uint64_t n) {                                             \
        note_real((Real)n), note_real((Real)(int64_t)n);                                  \
        note_real((Real)(uint32_t)n), note_real((Real)(int32_t)n);                        \
    }

DEFINE(float, f)
DEFINE(double, )

int main(void) {
    for (size_t i = 0; i < COUNT(samples); i++) {
        for (size_t k = 0; k < COUNT(samples); k++) with_float((float)samples[i], (float)samples[k]);
        report("float");
        for (size_t k = 0; k < COUNT(samples); k++) with_double(samples[i], samples[k]);
        report("double");
    }
    for (uint64_t n = (uint64_t)opaque(1), i = 0; i < 80; i++, n = n * 3 + 1) to_float(n), to_double(n);
    report("conversions");
}
