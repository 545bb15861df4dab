// Absolute values and division.
#include <inttypes.h>
#include <stdlib.h>

#define ABSOLUTE(Type, name)   \
    Type name(Type n) {        \
        return n < 0 ? -n : n; \
    }
#define DIVISION(Type, name)             \
    name##_t name(Type a, Type b) {      \
        return (name##_t){a / b, a % b}; \
    }

ABSOLUTE(int, abs)
ABSOLUTE(long, labs)
ABSOLUTE(long long, llabs)
ABSOLUTE(intmax_t, imaxabs)
DIVISION(int, div)
DIVISION(long, ldiv)
DIVISION(long long, lldiv)
DIVISION(intmax_t, imaxdiv)
