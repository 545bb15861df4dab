// Chooses the instructions of a new block by watching a thread execute them.
#ifndef SIM_ENGINE_IR_TRACE_RECORDER_H
#define SIM_ENGINE_IR_TRACE_RECORDER_H

#include "sim/engine/cold_run.h"
#include "sim/engine/ir/ir.h"

// A trace ends once threads are unlikely to follow it to that point. Chances are in 256ths.
enum { CERTAIN = 256, WORTH_FOLLOWING = 50 };

// How often each FJP fell through and jumped, by position in the code. Only the ratio counts.
typedef struct BranchCounts {
    uint8_t went[CODE_POSITIONS][2];
} BranchCounts;

// An instruction as it was executed. Positions and addresses are relative, as in a BlockFrame.
typedef struct TraceStep {
    uint32_t ip, sp; // before it
    Word word;       // the one that holds the opcode
    Word address;    // of its load or store
    Word top;        // of the stack
    uint8_t opcode;
    bool was_zero; // what FJP tested
} TraceStep;

typedef struct RecordedTrace {
    // The recorder's caller sets these two.
    const Word *frozen; // the code, if that is frozen
    unsigned longest;   // that the block may be, also when unrolled

    unsigned length;
    bool unusual;    // it ends with a branch that mostly goes the other way
    bool then_step;  // it ends before an instruction that no block can do
    unsigned chance; // that a thread follows it to its end
    uint32_t lowest; // sp
    Span own;        // encloses its instructions and, unless they are frozen, nothing that it stores to
    Word skew;
    uint32_t lc0, code_words, data_words;

    BurstHooks hooks;
    TraceStep steps[MAX_TRACE];
} RecordedTrace;

// By opcode.
extern const bool suits_no_block[UINT8_MAX + 1];

// Both execute at most `budget` instructions one by one and return their number.

// Goes on to the next place where a block might start, and counts the branch that leads there.
uint32_t recorder_skip(BranchCounts *counts, const ColdRun *run, uint32_t budget);

// The trace may be shorter than what was executed, or empty.
uint32_t recorder_record(RecordedTrace *trace, BranchCounts *counts, const ColdRun *run, uint32_t budget);

#endif
