// MPI_Dims_create: of all ways to divide the ranks, the one whose largest factor is least, then its second
// largest, and so on. Every rank runs this, so it does not try all numbers up to the square root.
#include "mpi/library.h"

// A number has at most 30 prime factors.
enum { MOST_FACTORS = 31 };

static bool power_is_below(unsigned base, int exponent, unsigned number) {
    for (number--; exponent && number; exponent--) number /= base;
    return number != 0;
}

// Rounded up.
static unsigned root_of(unsigned number, int exponent) {
    unsigned below = 0;
    for (unsigned bit = 1U << 15; bit; bit /= 2)
        if (power_is_below(below + bit, exponent, number)) below += bit;
    return below + 1;
}

// The least from `from` on, which must not be above the number.
static unsigned next_divisor(unsigned number, unsigned from) {
    for (; from < number / from; from++)
        if (number % from == 0) return from;
    unsigned partner = number / from;
    while (number % partner) partner--;
    return number / partner;
}

// A search with backtracking. factors[i] is 0 until it has been tried.
static void factorize(unsigned number, int count, unsigned *factors) {
    factors[0] = 0;
    for (int i = 0; i < count;) {
        unsigned from = factors[i] ? factors[i] + 1 : i == count - 1 ? number : root_of(number, count - i);
        unsigned factor = from <= number ? next_divisor(number, from) : 0;
        if (i && (!factor || factor > factors[i - 1])) {
            number *= factors[--i];
        } else {
            // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the first factor can always be the number
            number /= factors[i++] = factor;
            factors[i] = 0;
        }
    }
}

int MPI_Dims_create(int ranks, int count, int *sizes) {
    __mpi_enter_local(CALL_Dims_create);
    if ((ranks < 1 && fail(BAD_ARGUMENT, ranks, 0)) || (count < 0 && fail(BAD_DIMENSION, count, 0)) ||
        (count && is_null(sizes)))
        return rank_state.error;
    int left = ranks, open = 0;
    for (int d = 0; d < count; d++) {
        if (sizes[d] < 0 && fail(BAD_DIMENSION, sizes[d], 0)) return rank_state.error;
        if (sizes[d] && left % sizes[d] && fail(INDIVISIBLE, ranks, 0)) return rank_state.error;
        if (sizes[d]) left /= sizes[d];
        open += !sizes[d];
    }
    if (!open && left != 1 && fail(INDIVISIBLE, ranks, 0)) return rank_state.error;
    unsigned factors[MOST_FACTORS + 1];
    factorize((unsigned)left, least(open, MOST_FACTORS), factors);
    for (int d = 0, used = 0; d < count; d++)
        if (!sizes[d]) sizes[d] = used < MOST_FACTORS ? (int)factors[used++] : 1;
    return MPI_SUCCESS;
}
