// The generator behind rand and random, either of which a program may replace, even by a call of the other.
#ifndef LIBC_STDLIB_RAND_H
#define LIBC_STDLIB_RAND_H

int __nop_rand(void);
void __nop_srand(unsigned seed);

#endif
