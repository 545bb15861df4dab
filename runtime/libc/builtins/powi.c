// Whole powers by squaring, for __builtin_powi and -ffast-math.
#define POWER(name, Real)                         \
    Real name(Real x, int n) {                    \
        Real power = n % 2 ? x : 1;               \
        for (int left = n / 2; left; left /= 2) { \
            x *= x;                               \
            if (left % 2) power *= x;             \
        }                                         \
        return n < 0 ? 1 / power : power;         \
    }

POWER(__powisf2, float)
POWER(__powidf2, double)
