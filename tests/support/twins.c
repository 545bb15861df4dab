#include "twins.h"

#include <stdlib.h>
#include <string.h>

#include "sim/machine/ops_private.h"

Twins *twins_new(size_t count) {
    Twins *twins = aligned_alloc(CACHE_LINE, count * sizeof *twins);
    if (!twins) abort();
    memset(twins, 0, count * sizeof *twins);
    for (size_t i = 0; i < count * TWINS; i++) {
        Side *side = &twins[i / TWINS].sides[i % TWINS];
        unit_use_memory(&side->unit, side->memory);
    }
    return twins;
}

void twins_free(Twins *twins, size_t count) {
    for (size_t i = 0; i < count * TWINS; i++)
        partition_state_free(&twins[i / TWINS].sides[i % TWINS].partition);
    free(twins);
}

void twins_store(Twins *twins, uint32_t address, Word word) {
    for (unsigned i = 0; i < TWINS; i++) unit_store(&twins->sides[i].unit, address, word);
    unit_forget_code(&twins->sides[0].unit);
}

void twins_start(Twins *twins, unsigned slot, Limits limits) {
    twins->first_sp[slot] = limits.sp;
    for (unsigned i = 0; i < TWINS; i++) {
        twins->sides[i].threads[slot] = (Thread){.ip = 4 * limits.lc0,
                                                 .sp = limits.sp,
                                                 .lc0 = limits.lc0,
                                                 .lc1 = limits.lc1,
                                                 .ld0 = limits.ld0,
                                                 .ld1 = limits.ld1,
                                                 .state = THREAD_RUNNING};
        twins->sides[i].unit.threads[slot] = &twins->sides[i].threads[slot];
        unit_forget_code(&twins->sides[i].unit);
        thread_init_ports(&twins->sides[i].threads[slot], &twins->sides[i].partition);
    }
}

static bool same_state(const Thread *first, const Thread *second) {
    bool same = first->ip == second->ip && first->sp == second->sp && first->cycles == second->cycles &&
                !memcmp(first->events, second->events, sizeof first->events);
    for (unsigned i = 0; i < PORTS; i++)
        same &= thread_port(first, i)->destination == thread_port(second, i)->destination;
    return same;
}

// The sanitizers' memcmp would take most of the test's time.
__attribute__((no_sanitize("address", "thread", "undefined"))) static bool same_memory(const Side *first,
                                                                                       const Side *second) {
    Word difference = 0;
    for (size_t i = 0; i < MEMORY_WORDS; i++) difference |= first->memory[i] ^ second->memory[i];
    return !difference;
}

static bool stores_to_watched(const BurstHooks *hooks, const Side *side, unsigned slot) {
    const Thread *thread = &side->threads[slot];
    uint8_t opcode = opcode_at(side->memory, thread->ip);
    OpcodeInfo info = opcode_info(opcode);
    Word top = side->memory[thread->sp], sp = thread->sp + info.pops - info.pushes;
    for (unsigned i = 0; i < (opcode == OP_DUP ? 1u : info.pushes); i++)
        if (sp + i - hooks->watched_first < hooks->watched_count) return true;
    Word address = opcode == OP_STX ? sp + top : thread->ld0 + POOL_OFFSET + top;
    return (opcode == OP_ST || opcode == OP_STX || opcode == OP_LDINC || opcode == OP_DECLD) &&
           address - hooks->watched_first < hooks->watched_count;
}

static bool must_stop(const BurstHooks *hooks, const Side *side, unsigned slot) {
    const Thread *thread = &side->threads[slot];
    return (hooks->stop_at && (hooks->stop_at[thread->ip] || hooks->stop_at[thread->ip - 4 * thread->lc0])) ||
           (hooks->stop_at_break && opcode_at(side->memory, thread->ip) == OP_BREAK) ||
           (hooks->watched_count && stores_to_watched(hooks, side, slot));
}

// Gives the number of instructions, or UINT32_MAX if their jumps are not those of the log.
static uint32_t run_by_steps(Twins *twins, unsigned slot, uint32_t budget, const Jump *log, uint32_t logged) {
    Side *side = &twins->sides[1];
    Thread *thread = &side->threads[slot];
    uint32_t done = 0, origin = 4 * thread->lc0;
    for (; done < budget && thread_can_fetch(thread) && !must_stop(&twins->hooks, side, slot); done++) {
        uint32_t ip = thread->ip;
        uint8_t opcode = opcode_at(side->memory, ip);
        bool jumps = twins->hooks.log_jumps && opcode_info(opcode).class == CLASS_JUMP &&
                     (opcode != OP_FJP || !side->memory[thread->sp + 1]);
        if (!thread_step_private(&side->unit, thread)) break;
        if (!jumps) continue;
        if (!logged-- || log->from != ip - origin || log->opcode != opcode || log->to != thread->ip - origin)
            return UINT32_MAX;
        log++;
    }
    return logged ? UINT32_MAX : done;
}

int64_t twins_run(Runner *runner, Twins *twins, unsigned slot, uint32_t budget) {
    Side *fast = &twins->sides[0], *plain = &twins->sides[1];
    uint32_t done = burst_run(runner, &fast->unit, &fast->threads[slot], budget), logged;
    const Jump *log = runner_take_jumps(runner, &logged);
    uint32_t expected = run_by_steps(twins, slot, budget, log, logged);
    bool same = done == expected && same_state(&fast->threads[slot], &plain->threads[slot]) &&
                same_memory(fast, plain);
    return same ? (int64_t)done : -1;
}

bool twins_step(Twins *twins, unsigned slot) {
    bool done = false;
    for (unsigned i = 0; i < TWINS; i++)
        done = thread_step_private(&twins->sides[i].unit, &twins->sides[i].threads[slot]);
    return done;
}
