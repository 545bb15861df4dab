// Seeded random programs for one thread: loops, calls and every way of making memory accesses overlap.
#ifndef TESTS_PRIVATE_PROGRAM_H
#define TESTS_PRIVATE_PROGRAM_H

#include "isa/isa.h"
#include "rng.h"

enum { PRIVATE_PROGRAM_WORDS = 512 };

// Small numbers and the edges of the range come up often.
Word rng_operand(Rng *rng);

// It is relocatable, starts at its first opcode, and repeats for ever unless it faults.
typedef struct PrivateProgram {
    Word words[PRIVATE_PROGRAM_WORDS];
    uint32_t word_count;
} PrivateProgram;

// Its variables and arrays lie between its end and twice the greatest size of a program. A `wild` one also
// stores into its code and stack, and leaves its limits.
void private_program_generate(PrivateProgram *program, Rng *rng, bool wild);

#endif
