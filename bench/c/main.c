/* Prints the checksum of a program. For RISC-V it also stands in for the C library and the compiler's
 * helpers. */
#include "bench.h"

static void spell(char *text, uint32_t sum) {
    for (int i = 0; i < 8; i++) text[i] = "0123456789abcdef"[sum >> (28 - 4 * i) & 15];
}

#ifdef __riscv
typedef uint32_t __attribute__((may_alias)) AnyWord;

void *memcpy(void *to, const void *from, size_t size) {
    uint8_t *target = to;
    const uint8_t *source = from;
    if (((uintptr_t)to | (uintptr_t)from) % 4 == 0)
        for (; size >= 4; size -= 4, target += 4, source += 4) *(AnyWord *)target = *(const AnyWord *)source;
    while (size--) *target++ = *source++;
    return to;
}

void *memset(void *to, int byte, size_t size) {
    uint8_t *target = to;
    if ((uintptr_t)to % 4 == 0)
        for (; size >= 4; size -= 4, target += 4) *(AnyWord *)target = (uint8_t)byte * 0x01010101u;
    while (size--) *target++ = (uint8_t)byte;
    return to;
}

static void linux_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c) {
    register uint32_t a0 __asm__("a0") = a, a1 __asm__("a1") = b, a2 __asm__("a2") = c,
                         a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

void _start(void) {
    enum { WRITE = 64, EXIT = 93 };
    char text[9] = {[8] = '\n'};
    spell(text, run());
    linux_call(WRITE, 1, (uintptr_t)text, sizeof text);
    linux_call(EXIT, 0, 0, 0);
}
#else
#include <stdio.h>

int main(void) {
    char text[9] = "";
    spell(text, run());
    puts(text);
    return 0;
}
#endif
