/* What the programs share. Each defines `run`, whose checksum is printed, and needs no more of the C library
   than memcpy and memset, so that it also builds for a bare RISC-V process. */
#ifndef BENCH_H
#define BENCH_H

#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);

uint32_t run(void);

static inline uint32_t mix(uint32_t sum, uint32_t value) {
    return (sum << 5 | sum >> 27) * 0x9e3779b1u ^ value;
}

/* The state must not be zero. */
static inline uint32_t next_random(uint32_t *state) {
    uint32_t x = *state;
    x ^= x << 13;
    x ^= x >> 17;
    return *state = x ^ x << 5;
}

/* Fills the buffer with words, numbers and punctuation; some words are much more common than others. */
static inline void make_text(uint8_t *text, size_t size, uint32_t seed) {
    static const char *const words[] = {
        "the",     "of",     "and",   "a",     "to",      "in",    "is",     "that",
        "thread",  "stack",  "word",  "unit",  "link",    "token", "port",   "message",
        "sends",   "waits",  "until", "every", "memory",  "ready", "switch", "buffer",
        "channel", "record", "16384", "0x3f",  "network", "first", "-12.5",  "Processor"};
    for (size_t used = 0; used < size;) {
        uint32_t random = next_random(&seed);
        const char *word = words[(random & 31) * (random >> 5 & 31) / 31];
        while (*word && used < size) text[used++] = (uint8_t)*word++;
        if (used < size) text[used++] = (uint8_t) "     ,.\n"[random >> 10 & 7];
    }
}

#endif
