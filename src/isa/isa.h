// The numbers that make the machine, and the layout of a global port number.
#ifndef ISA_ISA_H
#define ISA_ISA_H

#include <stdint.h>

typedef uint32_t Word;

enum {
    UNITS = 4,
    SLOTS = 8, // threads of a unit
    THREADS = UNITS * SLOTS,
    PORTS = 32, // of a thread
    LINKS = 4,
    LINES = 8,
    MEMORY_WORDS = 0x4000,
    ROM_START = 0x3fc0,
    ROM_OPCODES = 20,
    POOL_OFFSET = 64, // cp - lc0 and dp - ld0
    COMBINE_BASE = 192,
};

// Bits 31..10 of a global port number.
enum {
    ROUTE_LOCAL = 0,
    ROUTE_LINE = 1,
    ROUTE_CONFIG = 2,
    ROUTE_NOWHERE = 3,
    ROUTE_LINK = 4, // to 7
    FIRST_ID = 8,
    LAST_ID = (1 << 22) - 1,
    ROUTE_SHIFT = 10,
    LOCAL_MASK = (1 << ROUTE_SHIFT) - 1,
    NOWHERE = ROUTE_NOWHERE << ROUTE_SHIFT,
    MAX_PROCESSORS = LAST_ID - FIRST_ID + 1,
};

// The second word of an exception message.
#define CAUSES(X)                                            \
    X(STOP, "stopped")                                       \
    X(ILLEGAL_OPCODE, "illegal opcode")                      \
    X(BAD_IP, "instruction pointer outside the code limits") \
    X(OVERFLOW, "stack overflow")                            \
    X(UNDERFLOW, "stack underflow")                          \
    X(BAD_ADDRESS, "load or store outside its limits")       \
    X(DIVISION_BY_ZERO, "division by zero")                  \
    X(IN_MET_END, "IN met END")                              \
    X(NO_FREE_SLOT, "START with no free slot")               \
    X(BAD_LIMITS, "START with bad limits")                   \
    X(BAD_PORT, "local port number above 31")

typedef enum Cause {
#define X(name, text) CAUSE_##name,
    CAUSES(X)
#undef X
        CAUSE_COUNT
} Cause;

const char *cause_text(Cause cause);

extern const uint8_t rom_opcodes[ROM_OPCODES];

// Zero, except in the ROM.
Word word_at_reset(uint32_t address);

// The opcode at `ip` in words of memory; the least significant byte comes first.
static inline uint8_t opcode_at(const Word *words, uint32_t ip) {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    return ((const uint8_t *)words)[ip];
#else
    return (uint8_t)(words[ip / 4] >> ip % 4 * 8);
#endif
}

#endif
