// Branches, calls and frames.
#include <alloca.h>
#include <stdarg.h>
#include <string.h>

#include "check.h"

static APART int dense(int n) {
    switch (n) {
    case 0: return opaque(10);
    case 1: n += opaque(3); // fall through
    case 2: return n * 2;
    case 3: return opaque(n) - 9;
    case 5: return ~opaque(n);
    case 6: return opaque(n) << 3;
    case 7: note(7); break;
    case 8: return opaque(8) / 3;
    case 9: return -opaque(n);
    default: n = -1;
    }
    return n + 100;
}

static APART void sparse(int n) {
    switch (n) {
    case -2000000000: note(1); break;
    case -3: note(2), note(3); break;
    case 'a':
    case 'e':
    case 'z': note(n); break;
    case 70000: report("sparse"); break;
    }
}

// A loop that is entered in the middle.
static APART int tangle(int n) {
    int sum = 0;
    if (n & 1) goto middle;
    while (n > 0) {
        sum += opaque(n);
    middle:
        sum ^= n--;
        if (sum % 7 == 3) continue;
        if (sum > 200) break;
    }
    return sum;
}

static APART int ackermann(int m, int n) {
    return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1);
}

static APART int is_odd(unsigned n);
static APART int is_even(unsigned n) {
    return n ? opaque(is_odd(n - 1)) : 1;
}
static APART int is_odd(unsigned n) {
    return n ? opaque(is_even(n - 1)) : 0;
}

// These have the names of instructions.
static int add(int a, int b) {
    return a + b;
}
static int sub(int a, int b) {
    return a - b;
}
static long long swap(long long a, char b) {
    return a * b;
}
static int (*volatile operations[])(int, int) = {add, ackermann, sub};
static long long (*volatile other)(long long, char) = swap;

static APART long long many(int a, long long b, char c, int d, long long e, short f, int g, int h, int i) {
    return a ? many(a - 1, e, (char)f, g, b + c, (short)d, h, i, a) + 1 : b - e * c + d * f + g - h * i;
}

static APART void variadic(const char *kinds, ...) {
    va_list arguments, again;
    va_start(arguments, kinds);
    va_copy(again, arguments);
    for (; *kinds; kinds++) {
        if (*kinds == 'i') note(va_arg(arguments, int));
        if (*kinds == 'l') note(va_arg(arguments, long long));
        if (*kinds == 's') note(strlen(va_arg(arguments, char *)));
    }
    note(va_arg(again, int));
    va_end(again);
    va_end(arguments);
}

// At each depth the frame lies differently to the multiples of 16.
static APART void aligned(int depth) {
    _Alignas(16) char sixteen[16] = {1};
    note((uintptr_t)opaque((int)(uintptr_t)sixteen) % 16);
    variadic("ilsl", depth, 1ll << 40, "four", -7ll);
    if (depth) aligned(depth - 1), note(sixteen[opaque(0)]);
}

static APART int varying(int n) {
    _Alignas(64) int fixed[2] = {n, 1};
    int sum = opaque((int)(uintptr_t)fixed) % 64;
    for (int round = 1; round <= 3; round++) {
        int squares[n * round];
        for (int i = 0; i < n * round; i++) squares[i] = opaque(i) * i;
        if (n > 1 && round == 2) sum += varying(n - 1);
        for (int i = 0; i < n * round; i++) sum += squares[i];
    }
    return sum + fixed[opaque(0)];
}

static APART int leaf_allocates(int n) {
    volatile char *bytes = alloca((size_t)n);
    for (int i = 0; i < n; i++) bytes[i] = (char)i;
    return bytes[n / 2];
}

static APART int large_frame(int seed) {
    int words[700];
    for (int i = 0; i < 700; i++) words[i] = seed + i;
    return words[opaque(699)] + words[opaque(0)] + seed;
}

static int constructed;
__attribute__((constructor)) static void construct(void) {
    constructed = opaque(5);
}

int main(int count, char **arguments) {
    static const int keys[] = {-2000000000, -3, -2, 0, 'a', 'b', 'e', 'z', 'z' + 1, 70000};
    for (int i = -2; i < 12; i++) note(dense(opaque(i))), note(tangle(opaque(3 * i)));
    for (size_t i = 0; i < COUNT(keys); i++) sparse(opaque(keys[i]));
    note(is_even(opaque(301))), note(many(opaque(7), 1ll << 35, 3, 4, -5, 6, 7, 8, 9));
    for (size_t i = 0; i < COUNT(operations); i++) note(operations[i](2, 3));
    note(other(1ll << 33, -3));
    report("calls");
    aligned(opaque(5));
    note(varying(opaque(4))), note(leaf_allocates(opaque(50))), note(large_frame(opaque(3)));
    report("frames");
    printf("%d %d\n", constructed, !arguments[count]);
    return 42;
}
