// Decides, for each stretch of a burst, between running a block, making one, and a cold run.
#include "sim/engine/burst.h"

#include <stdlib.h>

#include "sim/engine/cold_run.h"
#include "sim/engine/ir/decode.h"
#include "sim/engine/runner.h"
#include "sim/machine/ops_private.h"

enum {
    HOT = 200,          // arrivals at a position before it gets a block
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
    return atomic_load_explicit(&runner->generation->tables[way][ip], memory_order_acquire);
}

// Enters the block in the thread's way or, if that place is taken, sends the thread to `other`.
static void enter(Runner *runner, Thread *thread, uint32_t ip, const Block *block, unsigned other) {
    Generation *generation = runner->generation;
    if (block_at(runner, thread->way, ip)) thread->way = (uint8_t)other;
    if (block_at(runner, thread->way, ip) == block) return;
    atomic_store_explicit(&generation->tables[thread->way][ip], block, memory_order_release);
    unsigned in_use = atomic_load(&generation->ways_in_use);
    while (in_use <= thread->way &&
           !atomic_compare_exchange_weak(&generation->ways_in_use, &in_use, thread->way + 1u)) {
    }
}

// The first way with nothing at this position, or WAYS.
static unsigned free_way(const Runner *runner, uint32_t ip) {
    unsigned way = 0;
    while (way < WAYS && block_at(runner, way, ip)) way++;
    return way;
}

// Makes a block of the instructions that it executes.
static uint32_t record_block(Runner *runner, Unit *unit, Thread *thread, uint32_t budget) {
    uint32_t ip = position(thread);
    ColdRun run = cold(runner, unit, thread);
    uint32_t done = recorder_record(&runner->trace, &runner->branches, &run, budget);
    if (runner->trace.unusual && runner->heat[ip] < HOT + RECORDINGS && !runner->cache->options.eager)
        return done;
    runner->heat[ip] = 0;
    if (!decode_trace(&runner->ir, &runner->trace)) return done;
    const Block *block = cache_add(runner->cache, &runner->generation, &runner->ir, &runner->scratch);
    if (!block) return done;
    unsigned way = free_way(runner, ip);
    enter(runner, thread, ip, block, way < WAYS ? way : runner->next_victim++ % WAYS);
    return done;
}

// The first way with a block that fits the thread, or WAYS.
static unsigned fitting_way(Runner *runner, const Unit *unit, const Thread *thread) {
    load_frame(runner, unit, thread);
    unsigned in_use = atomic_load_explicit(&runner->generation->ways_in_use, memory_order_relaxed);
    for (unsigned way = 0; way < in_use; way++) {
        const Block *block = block_at(runner, way, position(thread));
        if (block && block_fits(block, &runner->frame, thread->sp - thread->ld0)) return way;
    }
    return WAYS;
}

// Code that keeps changing needs one search after another. Cold runs in between keep their share of the
// time low.
static uint32_t back_off(const ColdRun *run, uint32_t budget, unsigned ways_tried) {
    uint32_t steps = STEPS_PER_WAY * ways_tried;
    return cold_run(run, budget < steps ? budget : steps, NULL);
}

// Runs cold where no block fits, and makes one if this happens often.
static uint32_t run_cold(Runner *runner, Unit *unit, Thread *thread, uint32_t budget) {
    uint32_t ip = position(thread), done = 0;
    ColdRun run = cold(runner, unit, thread);
    if (++runner->heat[ip] >= HOT || runner->cache->options.eager)
        done = record_block(runner, unit, thread, budget);
    else if (block_at(runner, thread->way, ip) && free_way(runner, ip) == WAYS)
        done = back_off(&run, budget, WAYS);
    return done ? done : recorder_skip(&runner->branches, &run, budget);
}

// For a thread whose way has no block that will run. Returns whether the burst goes on.
static NEVER_INLINE bool run_otherwise(Runner *runner, Unit *unit, Thread *thread, uint32_t *left) {
    uint32_t ip = position(thread);
    const Block *block = block_at(runner, thread->way, ip);
    ColdRun run = cold(runner, unit, thread);
    if (block && block->guards.length > *left) {
        *left -= cold_run(&run, *left, NULL);
        return false;
    }
    unsigned way = fitting_way(runner, unit, thread);
    if (way < WAYS) {
        enter(runner, thread, ip, block_at(runner, way, ip), way);
        if (block) *left -= back_off(&run, *left, way);
        return true;
    }
    uint32_t done = run_cold(runner, unit, thread, *left);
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
static uint32_t burst_length(const Runner *runner, const Unit *unit, uint64_t cycles, uint32_t budget) {
    bool is_alone = !(unit->ready & (unit->ready - 1));
    uint64_t most =
        is_alone && cycles / 8 > MAX_BURST && !hooks_are_set(&runner->cache->hooks) ? cycles / 8 : MAX_BURST;
    return budget < most ? budget : (uint32_t)most;
}

uint32_t runner_go_on(Runner *runner, Unit *unit, Thread *thread, uint32_t budget, uint32_t done,
                      BlockHalt halt) {
    uint32_t length = burst_length(runner, unit, thread->cycles - done, budget);
    if (length > MAX_BURST && halt == HALT_REFUSED)
        halt = HALT_NO_BLOCK; // the block may fit the longer budget
    return length - go_on(runner, unit, thread, length - done, halt);
}

uint32_t burst_run(Runner *runner, Unit *unit, Thread *thread, uint32_t budget) {
    return runner_burst(runner, unit, thread, budget);
}
