// A processing unit: memory, eight thread slots, and whose turn it is.
#ifndef SIM_MACHINE_UNIT_H
#define SIM_MACHINE_UNIT_H

#include "sim/machine/thread.h"
#include "support/compiler.h"

// A unit without a thread is dormant: it has never been sent anything, so slot 0 has completed the ROM's
// first instruction in tick 0 and blocked on the second in tick 1.
enum { DORMANT_TICKS = 2 };

enum { MAX_PATCHES = 31 };

// The words in which a booting unit differs from the image.
typedef struct Patches {
    Word values[MAX_PATCHES];
    uint16_t addresses[MAX_PATCHES];
    uint8_t count;
    uint8_t runs; // in scratch memory so far
} Patches;

typedef struct Unit {
    // unit_memory.h tells where the words are kept. While the unit runs, both pointers are indexed by
    // address.
    _Alignas(CACHE_LINE) union {
        Word *memory;     // right within the data limits of the running threads
        Patches *patches; // while `booting`
    };
    const Word *code; // right within their code limits, and readable at every address
    uint16_t shared;  // the words below this are in `code` only
    bool booting;
    uint16_t ready;    // slots that take turns
    uint16_t occupied; // slots that are not free

    // Turns go round by round, and a turn's place is round * SLOTS + slot. Before tick `clock`, the last turn
    // had the place `cursor` - 1. The step engine keeps only the slot, and none of the rest.
    uint64_t cursor, clock;
    uint64_t origin; // the tick at which round 0 would have begun, had the same slots always been ready
    const uint8_t *offsets; // for each slot, how many ready ones come before it; then how many there are
    Thread *next;           // the ready threads, by ascending `turn`

    _Alignas(CACHE_LINE) Thread *threads[SLOTS]; // NULL until first started
} Unit;

// Has the unit keep all its words there.
static inline void unit_use_memory(Unit *unit, Word *words) {
    unit->code = unit->memory = words;
    unit->shared = 0;
    unit->booting = false;
}

static inline bool unit_is_dormant(const Unit *unit) {
    return !unit->threads[0];
}

// Words by their address in the unit. Only those within the running thread's code limits are sure to be
// right.
ALWAYS_INLINE const Word *unit_code(const Unit *unit, UNUSED const Thread *thread) {
    return unit->code;
}

// Whether `memory` has this word.
static inline bool unit_holds(const Unit *unit, uint32_t address) {
    return unit->memory && !unit->booting &&
           (!unit->shared || (unit->shared <= address && address < ROM_START));
}

Word unit_load_elsewhere(const Unit *unit, uint32_t address);

// Any word of any unit, wherever it is kept. The address must be below MEMORY_WORDS.
static inline Word unit_load(const Unit *unit, uint32_t address) {
    return unit_holds(unit, address) ? unit->memory[address] : unit_load_elsewhere(unit, address);
}

static inline void unit_read(const Unit *unit, uint32_t address, uint32_t count, Word *words) {
    for (uint32_t i = 0; i < count; i++) words[i] = unit_load(unit, address + i);
}

// The ip must be below 4 * MEMORY_WORDS.
static inline uint8_t unit_opcode(const Unit *unit, uint32_t ip) {
    return (uint8_t)(unit_load(unit, ip / 4) >> ip % 4 * 8);
}

// Has the engine find out afresh which code the threads run, and whether anything can store to it.
static inline void unit_forget_code(Unit *unit) {
    for (unsigned slot = 0; slot < SLOTS; slot++)
        if (unit->threads[slot]) unit->threads[slot]->way = 0;
}

// For an instruction, within its thread's data limits.
ALWAYS_INLINE void unit_store(Unit *unit, uint32_t address, Word value) {
    unit->memory[address] = value;
}

// The instructions that a thread has completed by the unit's clock: not those that it has only run ahead.
static inline uint64_t unit_thread_cycles(const Unit *unit, const Thread *thread) {
    return thread->cycles - (thread->turn > unit->cursor ? (thread->turn - unit->cursor) / SLOTS : 0);
}

static inline uint64_t unit_cycles(const Unit *unit) {
    uint64_t sum = 0;
    for (unsigned slot = 0; slot < SLOTS; slot++)
        if (unit->threads[slot]) sum += unit_thread_cycles(unit, unit->threads[slot]);
    return sum;
}

#endif
