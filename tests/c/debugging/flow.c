// Loops, recursion, jumps, nested scopes and inline functions.
#include <stdio.h>
#include <stdlib.h>

static int total;

static inline int square(int value) {
    int product = value * value;
    return product;
}

static inline __attribute__((always_inline)) int clamp(int value, int low, int high) {
    int result = value;
    if (result < low) result = low;
    if (result > high) result = high;
    return result;
}

__attribute__((noinline)) int common_divisor(int a, int b) {
    if (b == 0) return a;
    return common_divisor(b, a % b);
}

__attribute__((noinline)) int fibonacci(int n) {
    if (n >= 2) {
        int first = fibonacci(n - 1);
        int second = fibonacci(n - 2);
        return first + second;
    }
    return n;
}

__attribute__((noinline)) int next_ticket(void) {
    static int ticket = 100;
    ticket += 3;
    return ticket;
}

__attribute__((noinline)) int classify(int code, int bonus) {
    int score = -1;
    switch (code) {
    case 0: score = bonus; break;
    case 1: score = next_ticket(); break;
    case 2: score = bonus * 7; break;
    case 3: score = bonus - 40; break;
    case 4: score = abs(bonus - 9); break;
    case 5: score = fibonacci(2); break;
    case 6: score = bonus << 3; break;
    case 7: score = bonus / 2; break;
    default: score = 0;
    }
    printf("%d\n", score);
    return score;
}

__attribute__((noinline)) int search(const int *items, int count, int wanted) {
    int low = 0;
    int high = count - 1;
    while (low <= high) {
        int middle = (low + high) / 2;
        if (items[middle] == wanted) return middle;
        if (items[middle] < wanted) {
            low = middle + 1;
            continue;
        }
        high = middle - 1;
    }
    return -1;
}

__attribute__((noinline)) unsigned collatz(unsigned start) {
    unsigned steps = 0;
again:
    start = start % 2 ? 3 * start + 1 : start / 2;
    steps++;
    if (start != 1) goto again;
    printf("%u\n", steps);
    return steps;
}

static int ascending(const void *first, const void *second) {
    int a = *(const int *)first;
    int b = *(const int *)second;
    return (a > b) - (a < b);
}

__attribute__((noinline)) int apply(int (*compare)(const void *, const void *), const int *pair) {
    int order = compare(pair, pair + 1);
    printf("%d\n", order);
    return order * 2;
}

int main(void) {
    int sorted[6] = {2, 3, 5, 8, 13, 21};
    int depth = fibonacci(4);
    for (int i = 0; i < 9; i++) {
        int score = classify(i, depth + i);
        total += clamp(square(score), 5, 500);
        if (score > 50) {
            int depth = score / 2;
            total -= next_ticket() - depth;
        }
    }
    int found = search(sorted, 6, 13);
    int missing = search(sorted, 6, 4);
    int divisor = common_divisor(found * 21, 36);
    total += (int)collatz((unsigned)divisor / 2) + apply(ascending, sorted);
    printf("%d %d %d %d\n", found, missing, divisor, total);
    return 0;
}
