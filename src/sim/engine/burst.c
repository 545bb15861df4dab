// Decides, for each stretch of a burst, between running a block, making one, and a cold run.
#include "sim/engine/burst.h"

#include <stdlib.h>

#include "sim/engine/cold_run.h"
#include "sim/engine/ir/decode.h"
#include "sim/engine/runner.h"
#include "sim/machine/ops_private.h"

enum {
    HOT = 200,          // arrivals at a position before it gets a block
    HOT_FROZEN = 50,    // the block will last
    RECORDINGS = 8,     // tries at finding a usual trace from there
    SHORTEST_BLOCK = 4, // instructions that cost as much as entering a block
    STEPS_PER_WAY = 16,
};

Runner *runner_new(CodeCache *cache) {
    Runner *runner = calloc(1, sizeof *runner);
    if (!runner) return NULL;
    runner->frame.next_jump = runner->jumps;
    cache_join(cache, runner);
    return runner;
}

void runner_free(Runner *runner) {
    if (!runner) return;
    cache_leave(runner);
    buffer_free(&runner->scratch);
    free(runner);
}

const Jump *runner_take_jumps(Runner *runner, uint32_t *count) {
    *count = (uint32_t)(runner->frame.next_jump - runner->jumps);
    runner->frame.next_jump = runner->jumps;
    return runner->jumps;
}

static ColdRun cold(Runner *runner, Unit *unit, Thread *thread) {
    const BurstHooks *hooks = &runner->cache->hooks;
    return (ColdRun){unit, thread, hooks_are_set(hooks) ? hooks : NULL, &runner->frame};
}

ALWAYS_INLINE const Block *block_at(const Runner *runner, unsigned way, uint32_t ip) {
    return atomic_load_explicit(&way_table(runner->generation, way)[ip], memory_order_acquire);
}

// Ways

static bool is_frozen(const Thread *thread) {
    return thread->way >= FIRST_FROZEN_WAY;
}

// The way to start with, for a thread that can fetch.
static uint8_t first_way(Runner *runner, const Unit *unit, const Thread *thread) {
    if (!thread_has_frozen_code(unit, thread)) return FIRST_COMPARED_WAY;
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const Thread *other = unit->threads[slot];
        if (other && is_frozen(other) && other->lc0 == thread->lc0 && other->lc1 == thread->lc1)
            return other->way;
    }
    KnownImage image = {unit_code(unit, thread) + thread->lc0, thread->lc1 - thread->lc0, FIRST_COMPARED_WAY};
    bool is_shared = thread->lc1 <= unit->shared;
    if (is_shared && runner->image.code == image.code && runner->image.count == image.count)
        return runner->image.way;
    unsigned index = frozen_set_find(&runner->cache->frozen, image.code, image.count);
    if (index < MAX_FROZEN) image.way = (uint8_t)(FIRST_FROZEN_WAY + index);
    if (is_shared) runner->image = image;
    return image.way;
}

// Enters the block in the thread's compared way or, if that place is taken, sends the thread to `other`.
static void enter(Runner *runner, Thread *thread, const Block *block, unsigned other) {
    if (block_at(runner, thread->way, block->guards.ip)) thread->way = (uint8_t)other;
    if (block_at(runner, thread->way, block->guards.ip) != block)
        cache_enter(runner->generation, thread->way, block);
}

// The first compared way with nothing at this position, or NO_WAY.
static unsigned free_way(const Runner *runner, uint32_t ip) {
    for (unsigned way = FIRST_COMPARED_WAY; way < FIRST_FROZEN_WAY; way++)
        if (!block_at(runner, way, ip)) return way;
    return NO_WAY;
}

// The first compared way with a block that fits the thread, or NO_WAY.
static unsigned fitting_way(Runner *runner, const Unit *unit, const Thread *thread) {
    load_frame(runner, unit, thread);
    unsigned unused = atomic_load_explicit(&runner->generation->unused_way, memory_order_relaxed);
    for (unsigned way = FIRST_COMPARED_WAY; way < unused; way++) {
        const Block *block = block_at(runner, way, position(thread));
        if (block && block_fits(block, &runner->frame, thread->sp - thread->ld0)) return way;
    }
    return NO_WAY;
}

// Long bursts

static bool can_race(const Thread *storer, const Thread *other) {
    return thread_may_store_to(storer, other->ld0, other->ld1) ||
           thread_may_store_to(storer, other->lc0, other->lc1);
}

// Whether no other ready thread can see this one's stores, or store where it looks.
static bool is_alone(const Unit *unit, const Thread *thread) {
    FOR_EACH_BIT (slot, unit->ready) {
        const Thread *other = unit->threads[slot];
        bool is_ending = thread_can_fetch(other) && opcode_at(unit_code(unit, other), other->ip) == OP_STOP;
        if (other != thread && !is_ending && (can_race(thread, other) || can_race(other, thread)))
            return false;
    }
    return true;
}

static bool may_run_long(const Runner *runner, const Unit *unit, const Thread *thread) {
    return !runner->cache->hooks.log_jumps && is_alone(unit, thread);
}

// Where no block runs

static unsigned hot(const Thread *thread) {
    return is_frozen(thread) ? HOT_FROZEN : HOT;
}

static const Word *frozen_words(const Runner *runner, const Thread *thread) {
    return is_frozen(thread)
               ? atomic_load(&runner->cache->frozen.codes[thread->way - FIRST_FROZEN_WAY])->words
               : NULL;
}

// Each burst that uses up its budget runs about one block's length cold, at its end and at the start of the
// next.
static unsigned longest_block(const Runner *runner, const Unit *unit, const Thread *thread) {
    return !is_frozen(thread)                   ? MAX_COMPARED_TRACE
           : may_run_long(runner, unit, thread) ? MAX_TRACE
                                                : MAX_TRACE / 4;
}

// Makes a block of the instructions that it executes.
static uint32_t record_block(Runner *runner, const ColdRun *run, uint32_t budget) {
    Thread *thread = run->thread;
    uint32_t ip = position(thread);
    load_frame(runner, run->unit, thread);
    runner->trace.frozen = frozen_words(runner, thread);
    runner->trace.longest = longest_block(runner, run->unit, thread);
    uint32_t done = recorder_record(&runner->trace, &runner->branches, run, budget);
    if (runner->trace.unusual && runner->heat[ip] < hot(thread) + RECORDINGS && !runner->cache->options.eager)
        return done;
    runner->heat[ip] = 0;
    for (unsigned i = 1; i < runner->trace.length; i++)
        runner->heat[runner->trace.steps[i].ip] /= 2; // most arrivals there will be in the block
    const Block *block = decode_trace(&runner->ir, &runner->trace) ? cache_add(runner, thread->way) : NULL;
    if (!block) return done;
    if (is_frozen(thread)) {
        cache_enter(runner->generation, thread->way, block);
    } else {
        unsigned way = free_way(runner, ip);
        enter(runner, thread, block, way ? way : FIRST_COMPARED_WAY + runner->next_victim++ % COMPARED_WAYS);
    }
    return done;
}

// Code that keeps changing needs one search after another. Cold runs in between keep their share of the
// time low.
static uint32_t back_off(const ColdRun *run, uint32_t budget, unsigned ways_tried) {
    uint32_t steps = STEPS_PER_WAY * ways_tried;
    return cold_run(run, budget < steps ? budget : steps, NULL);
}

// Runs cold where no block fits, and makes one if this happens often.
static uint32_t run_cold(Runner *runner, const ColdRun *run, uint32_t budget) {
    const Thread *thread = run->thread;
    uint32_t ip = position(thread), done = 0;
    if (++runner->heat[ip] >= hot(thread) || runner->cache->options.eager)
        done = record_block(runner, run, budget);
    else if (!is_frozen(thread) && block_at(runner, thread->way, ip) && !free_way(runner, ip))
        done = back_off(run, budget, COMPARED_WAYS);
    return done ? done : recorder_skip(&runner->branches, run, budget);
}

// For a thread whose way has no block that will run. Returns whether the burst goes on.
static NEVER_INLINE bool run_otherwise(Runner *runner, Unit *unit, Thread *thread, uint32_t *left) {
    if (thread->way == NO_WAY) {
        thread->way = first_way(runner, unit, thread);
        return true;
    }
    const Block *block = block_at(runner, thread->way, position(thread));
    ColdRun run = cold(runner, unit, thread);
    if (block && block->guards.length > *left) {
        *left -= cold_run(&run, *left, NULL);
        return false;
    }
    unsigned way = is_frozen(thread) ? NO_WAY : fitting_way(runner, unit, thread);
    if (way) {
        enter(runner, thread, block_at(runner, way, position(thread)), way);
        if (block) *left -= back_off(&run, *left, way - FIRST_COMPARED_WAY);
        return true;
    }
    uint32_t done = run_cold(runner, &run, *left);
    *left -= done;
    return done > 0;
}

// Setting up events takes several instructions that no block can do, with too little in between for one.
static bool needs_step_soon(const Unit *unit, const Thread *thread) {
    for (uint32_t ip = thread->ip; ip != thread->ip + SHORTEST_BLOCK; ip++)
        if (suits_no_block[opcode_at(unit_code(unit, thread), ip % CODE_POSITIONS)]) return true;
    return false;
}

// Returns what is left in the end.
static uint32_t go_on(Runner *runner, Unit *unit, Thread *thread, uint32_t left, BlockHalt halt) {
    while (left && thread_can_fetch(thread) && !is_at_visible(unit, thread)) {
        const Block *block = block_at(runner, thread->way, position(thread));
        if (block && halt == HALT_NO_BLOCK) {
            load_frame(runner, unit, thread);
            halt = run_blocks(runner, thread, block, &left);
            continue;
        }
        if (halt == HALT_STEP) {
            ColdRun run = cold(runner, unit, thread);
            do {
                if (!cold_step(&run)) return left;
            } while (--left && needs_step_soon(unit, thread));
        } else if (!run_otherwise(runner, unit, thread, &left)) {
            break;
        }
        halt = HALT_NO_BLOCK;
    }
    return left;
}

// The start and the end of a burst are mostly run cold, which costs as much as thousands of instructions in
// blocks.
static uint32_t burst_length(const Runner *runner, const Unit *unit, const Thread *thread, uint32_t budget,
                             uint32_t done) {
    uint64_t most = (thread->cycles - done) / 8;
    if (most < MAX_BURST || !may_run_long(runner, unit, thread)) most = MAX_BURST;
    return budget < most ? budget : (uint32_t)most;
}

uint32_t runner_go_on(Runner *runner, Unit *unit, Thread *thread, uint32_t budget, uint32_t done,
                      BlockHalt halt) {
    uint32_t length = burst_length(runner, unit, thread, budget, done);
    if (length > MAX_BURST && halt == HALT_REFUSED)
        halt = HALT_NO_BLOCK; // the block may fit the longer budget
    return length - go_on(runner, unit, thread, length - done, halt);
}

uint32_t burst_run(Runner *runner, Unit *unit, Thread *thread, uint32_t budget) {
    return runner_burst(runner, unit, thread, budget);
}
