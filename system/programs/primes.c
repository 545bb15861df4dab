// primes N: the primes up to N, from a pipeline that grows by a process for each prime up to the root of N.
// Each stage strikes out the multiples of its prime. What gets through the last one is the next prime.
// If the machine is full, that stage takes on the new prime as well.
#include <os.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST = 10000000, MOST_DIVISORS = 446, BATCH = OS_CHUNK / sizeof(unsigned) };

static unsigned limit;
static uint16_t divisors[MOST_DIVISORS];
static unsigned divisor_count;

static char *stage_command[] = {"primes", NULL, "--stage", NULL};
static os_child next;
static unsigned batch[BATCH], batch_count;

static void send_batch(void) {
    if (os_write(next.input, batch, batch_count * sizeof *batch)) exit(EXIT_FAILURE);
    batch_count = 0;
}

static void sift(unsigned number) {
    for (unsigned i = 0; i < divisor_count; i++)
        if (number % divisors[i] == 0) return;
    int is_divisor = number <= limit / number;
    if (!next.id && is_divisor && divisor_count) os_start(&next, stage_command, OS_PIPE, os_output());
    if (next.id) {
        batch[batch_count++] = number;
        if (batch_count == BATCH) send_batch();
        return;
    }
    printf("%u\n", number);
    if (is_divisor) divisors[divisor_count++] = (uint16_t)number;
}

int main(int argc, char **argv) {
    int is_stage = argc == 3 && strcmp(argv[2], "--stage") == 0;
    size_t digits = argc == 2 + is_stage ? strspn(argv[1], "0123456789") : 0;
    if (!digits || digits > 8 || argv[1][digits] || (limit = (unsigned)atoi(argv[1])) > LARGEST) {
        fprintf(stderr, "usage: primes N, with N at most %d\n", LARGEST);
        return 2;
    }
    stage_command[1] = argv[1];
    if (is_stage) {
        unsigned numbers[BATCH];
        for (size_t size; (size = (size_t)os_read(os_input(), numbers));)
            for (size_t i = 0; i < size / sizeof *numbers; i++)
                if (numbers[i] > 1) sift(numbers[i]);
    } else {
        for (unsigned number = 2; number <= limit; number++) sift(number);
    }
    int status = 0;
    send_batch();
    os_close(next.input);
    os_wait(0, &status);
    return status;
}
