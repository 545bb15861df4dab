// A block: one trace through the code, ready to run for any thread that it fits.
//
// Nothing tells a block that its code was overwritten. Either that cannot happen, since the code is frozen
// (frozen_code.h), or the block carries a copy of the words that it was made from and compares them on entry.
// So a unit needs no bookkeeping, and a block serves every unit with the same words.
#ifndef SIM_ENGINE_BLOCK_H
#define SIM_ENGINE_BLOCK_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "isa/isa.h"
#include "sim/engine/hooks.h"
#include "support/compiler.h"

enum {
    CODE_POSITIONS = 4 * MEMORY_WORDS,
    MAX_VALUES = 2048, // that one block computes
};

typedef struct Span {
    uint32_t first, count; // words
} Span;

// Whether the `count` words from `first` reach into the span; neither may be empty. One comparison checks
// both ends, since a distance below zero wraps to a large one.
ALWAYS_INLINE bool span_meets(Span span, Word first, uint32_t count) {
    return first + count - 1 - span.first < span.count + count - 1;
}

static inline Span span_with(Span span, uint32_t word) {
    if (!span.count) return (Span){word, 1};
    if (word < span.first) return (Span){word, span.first + span.count - word};
    return word - span.first < span.count ? span : (Span){span.first, word - span.first + 1};
}

// What a block needs of a thread. Code addresses count from lc0, data addresses from ld0.
typedef struct EntryGuards {
    uint32_t ip;
    uint32_t length;    // instructions, if no exit is taken early
    int32_t low;        // the stack span, the stack words that it keeps to itself, starts at sp + low
    uint32_t height;    // of the stack span
    uint32_t variables; // data words that must lie below the stack span
    bool pinned;        // it was made for stops, which lie at absolute addresses, and so needs this lc0
    uint16_t lc0;
    bool frozen;

    // The rest is checked only if the code is not frozen.
    uint32_t code_words; // at least; exactly for frozen code
    Span own;            // encloses its instructions

    // Encloses `own` and the constants that it loads, and must be clear of the stack span. It is empty if
    // `variables` and `skews` see to that.
    Span read;
    Span skews; // those with which its unchecked stores miss `own`
} EntryGuards;

// Two neighbouring words of code, as they lie in host memory. The mask may leave one out.
typedef struct CodePair {
    uint64_t content, mask;
    uint32_t address;
} CodePair;

// For the interpreter, its threaded code follows it in memory.
typedef struct Block {
    const void *host_code; // if it is translated
    const CodePair *pairs;
    uint32_t pair_count;
    EntryGuards guards;
} Block;

// A table has a place for each position in the code, NULL until a block starts there.
typedef _Atomic(const Block *) BlockPlace;

// Why the running of blocks came to an end.
typedef enum BlockHalt {
    HALT_NO_BLOCK, // the table has none for this ip, or the interpreter wants to be called afresh
    HALT_REFUSED,  // it has one, which does not fit or is longer than the budget
    HALT_STEP,     // no block can do the instruction at this ip
} BlockHalt;

// Small enough to be returned in registers.
typedef struct BlockResult {
    uint32_t ip, sp, budget;
    BlockHalt halt;
} BlockResult;

// A thread as blocks see it. Everything is relative to its limits, so that relocated code shares blocks.
typedef struct BlockFrame {
    Word *data;       // at ld0
    const Word *code; // at lc0
    BlockPlace *table;
    Jump *next_jump; // in the log
    uint32_t data_words, code_words;
    uint32_t lc0;
    Word skew;               // ld0 - lc0, which turns a data address into a code address
    BlockResult stop;        // the interpreter's
    unsigned chains_left;    // the interpreter's
    Word values[MAX_VALUES]; // scratch, but the first is always zero
} BlockFrame;

enum { MAX_SKEW = MEMORY_WORDS }; // either way

// These take the data address of the stack span.
ALWAYS_INLINE bool stack_fits(const EntryGuards *guards, const BlockFrame *frame, Word stack_span) {
    return (int32_t)stack_span >= (int32_t)guards->variables &&
           stack_span + guards->height <= frame->data_words &&
           (LIKELY(!guards->pinned) || frame->lc0 == guards->lc0);
}

ALWAYS_INLINE bool code_is_safe(const EntryGuards *guards, const BlockFrame *frame, Word stack_span) {
    return frame->code_words >= guards->code_words && span_meets(guards->skews, frame->skew, 1) &&
           (!guards->read.count || !span_meets(guards->read, stack_span + frame->skew, guards->height));
}

// Not zero if the frame has other words there.
ALWAYS_INLINE uint64_t pair_difference(const CodePair *pair, const BlockFrame *frame) {
    uint64_t present;
    memcpy(&present, frame->code + pair->address, sizeof present);
    return (present ^ pair->content) & pair->mask;
}

// Whether the block may run, given enough budget.
static inline bool block_fits(const Block *block, const BlockFrame *frame, uint32_t sp) {
    const EntryGuards *guards = &block->guards;
    Word stack_span = sp + (Word)guards->low;
    if (!stack_fits(guards, frame, stack_span) ||
        (!guards->frozen && !code_is_safe(guards, frame, stack_span)))
        return false;
    for (uint32_t i = 0; i < block->pair_count; i++)
        if (pair_difference(&block->pairs[i], frame)) return false;
    return true;
}

// Runs the block, if it fits, and those that follow it in the frame's table.
typedef BlockResult Trampoline(BlockFrame *frame, const Block *block, uint32_t sp, uint32_t budget);

#endif
