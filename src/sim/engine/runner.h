// The inside of a Runner, and the way into a burst. It is here so that the scheduler can inline it: between
// channel instructions, most bursts are only a few instructions long.
#ifndef SIM_ENGINE_RUNNER_H
#define SIM_ENGINE_RUNNER_H

#include "isa/opcodes.h"
#include "sim/engine/burst.h"
#include "sim/engine/code_cache.h"
#include "sim/engine/ir/trace_recorder.h"

// The way of a shared image, which does not change, so that a million units need not each be compared with
// it.
typedef struct KnownImage {
    const Word *code;
    uint32_t count;
    uint8_t way;
} KnownImage;

struct Runner {
    BlockFrame frame;
    CodeCache *cache;
    Generation *generation;
    Runner *next;         // of the cache's runners
    unsigned next_victim; // the way that gives up a block when all are taken
    KnownImage image;
    Buffer scratch;
    RecordedTrace trace;
    Ir ir;
    uint8_t heat[CODE_POSITIONS];
    BranchCounts branches;
    Jump jumps[MAX_BURST];
};

ALWAYS_INLINE void load_frame(Runner *runner, const Unit *unit, const Thread *thread) {
    Word *memory = unit->memory;
    uint32_t lc0 = thread->lc0, lc1 = thread->lc1, ld0 = thread->ld0, ld1 = thread->ld1;
    BlockFrame *frame = &runner->frame;
    frame->table = way_table(runner->generation, thread->way);
    frame->data = memory + ld0;
    frame->code = unit_code(unit, thread) + lc0;
    frame->data_words = ld1 - ld0;
    frame->code_words = lc1 - lc0;
    frame->lc0 = lc0;
    frame->skew = ld0 - lc0;
}

ALWAYS_INLINE uint32_t position(const Thread *thread) {
    return thread->ip - 4 * thread->lc0;
}

// The frame must be the thread's.
ALWAYS_INLINE BlockHalt run_blocks(Runner *runner, Thread *thread, const Block *block, uint32_t *left) {
    uint32_t sp = thread->sp - thread->ld0;
    BlockResult stop = runner->generation->run(&runner->frame, block, sp, *left);
    thread->ip = stop.ip + 4 * thread->lc0;
    thread->sp = stop.sp + thread->ld0;
    thread->cycles += *left - stop.budget;
    *left = stop.budget;
    return stop.halt;
}

// Whatever the limits say: a burst ends here in any case.
ALWAYS_INLINE bool is_at_visible(const Unit *unit, const Thread *thread) {
    return opcode_is_visible(opcode_at(unit_code(unit, thread), thread->ip % CODE_POSITIONS));
}

// The rest of a burst whose first run of blocks has ended early. Returns the instructions done in all.
uint32_t runner_go_on(Runner *runner, Unit *unit, Thread *thread, uint32_t budget, uint32_t done,
                      BlockHalt halt);

// Does burst_run, for a budget of any size. Most short bursts are one run of blocks up to a visible
// instruction.
ALWAYS_INLINE uint32_t runner_burst(Runner *runner, Unit *unit, Thread *thread, uint64_t budget) {
    runner->frame.next_jump = runner->jumps;
    uint32_t start = position(thread);
    if (UNLIKELY(start >= CODE_POSITIONS)) return 0;
    uint32_t usual = (uint32_t)earlier(budget, MAX_BURST), left = usual;
    load_frame(runner, unit, thread);
    const Block *block = atomic_load_explicit(&runner->frame.table[start], memory_order_acquire);
    BlockHalt halt = LIKELY(block) ? run_blocks(runner, thread, block, &left) : HALT_NO_BLOCK;
    return LIKELY(is_at_visible(unit, thread))
               ? usual - left
               : runner_go_on(runner, unit, thread, (uint32_t)earlier(budget, MAX_LONG_BURST), usual - left,
                              halt);
}

#endif
