// Counts primes over and over, for the debugger to stop in.
#include <stdio.h>

enum { LIMIT = 20000, ROUNDS = 4000 };

static char is_composite[LIMIT];
volatile int total;

__attribute__((noinline)) static int sieve(int round) {
    int count = 0;
    for (int n = 0; n < LIMIT; n++) is_composite[n] = 0;
    for (int n = 2; n < LIMIT - round; n++) {
        if (is_composite[n]) continue;
        count++;
        for (int multiple = 2 * n; multiple < LIMIT; multiple += n) is_composite[multiple] = 1;
    }
    return count;
}

int main(void) {
    int sum = 0;
    for (int round = 0; round < ROUNDS; round++) sum += sieve(round);
    total = sum;
    printf("%d\n", total);
}
