#include "sim/engine/cold_run.h"

#include "sim/machine/ops_private.h"

ALWAYS_INLINE Outcome execute(Unit *unit, Thread *thread, uint8_t opcode) {
    if (opcode_is_immediate(opcode)) return attempt(NULL, unit, thread, 0, 1, do_immediate);
    switch (opcode) {
#define IF_VISIBLE(...)
#define IF_ALU(...) __VA_ARGS__
#define IF_STACK IF_ALU
#define IF_MEMORY IF_ALU
#define IF_JUMP IF_ALU
#define IF_THREAD IF_ALU
#define X(name, code, pops, pushes, class) \
    IF_##class(case OP_##name : return attempt(NULL, unit, thread, pops, pushes, do_##name);)
        OPCODES(X) // NOLINT(bugprone-branch-clone)
#undef X
    default: return OUTCOME_BLOCKED;
    }
}

// On its own, the compiler keeps more of the thread in registers.
static NEVER_INLINE uint32_t run_unhooked(Unit *restrict unit, Thread *restrict thread, uint32_t budget,
                                          const bool *stop_before) {
    uint32_t done = 0;
    for (; done < budget && thread_can_fetch(thread); done++) {
        uint8_t opcode = opcode_at(unit_code(unit, thread), thread->ip);
        if ((stop_before && stop_before[opcode]) || execute(unit, thread, opcode) != OUTCOME_DONE) break;
    }
    return done;
}

unsigned stack_words_stored(uint8_t opcode) {
    return opcode == OP_DUP ? 1 : opcode_info(opcode).pushes;
}

bool stores_at_address(uint8_t opcode) {
    return opcode == OP_ST || opcode == OP_STX || opcode == OP_LDINC || opcode == OP_DECLD;
}

Word stack_word(const Unit *unit, const Thread *thread, uint32_t depth) {
    return thread->sp + depth < thread->ld1 ? unit->memory[thread->sp + depth] : 0;
}

Word address_accessed(const Unit *unit, const Thread *thread, uint8_t opcode) {
    bool indexed = opcode == OP_LDX || opcode == OP_STX;
    Word base = indexed ? thread->sp - thread->ld0 + opcode_info(opcode).pops : POOL_OFFSET;
    return base + stack_word(unit, thread, 0);
}

static bool stores_to_watched(const ColdRun *run, uint8_t opcode) {
    const Thread *thread = run->thread;
    Span watched = {run->hooks->watched_first, run->hooks->watched_count};
    OpcodeInfo info = opcode_info(opcode);
    unsigned stored = stack_words_stored(opcode);
    if (stored && span_meets(watched, thread->sp + info.pops - info.pushes, stored)) return true;
    return stores_at_address(opcode) &&
           span_meets(watched, thread->ld0 + address_accessed(run->unit, thread, opcode), 1);
}

static bool is_stop(const ColdRun *run, uint8_t opcode) {
    const BurstHooks *hooks = run->hooks;
    uint32_t ip = run->thread->ip;
    return (hooks->stop_at && (hooks->stop_at[ip] || hooks->stop_at[ip - 4 * run->thread->lc0])) ||
           (hooks->stop_at_break && opcode == OP_BREAK) ||
           (hooks->watched_count && stores_to_watched(run, opcode));
}

static bool will_jump(const ColdRun *run, uint8_t opcode) {
    if (opcode == OP_FJP) return !stack_word(run->unit, run->thread, 1);
    return opcode == OP_UJP || opcode == OP_CALL || opcode == OP_JUMP;
}

static NEVER_INLINE uint32_t run_hooked(const ColdRun *run, uint32_t budget, const bool *stop_before) {
    Thread *thread = run->thread;
    uint32_t done = 0, origin = 4 * thread->lc0;
    for (; done < budget && thread_can_fetch(thread); done++) {
        uint32_t ip = thread->ip;
        uint8_t opcode = opcode_at(unit_code(run->unit, thread), ip);
        bool logs = run->hooks->log_jumps && will_jump(run, opcode);
        if ((stop_before && stop_before[opcode]) || is_stop(run, opcode) ||
            execute(run->unit, thread, opcode) != OUTCOME_DONE)
            break;
        if (logs) *run->frame->next_jump++ = (Jump){(uint16_t)(ip - origin), opcode, thread->ip - origin};
    }
    return done;
}

uint32_t cold_run(const ColdRun *run, uint32_t budget, const bool *stop_before) {
    if (UNLIKELY(run->hooks)) return run_hooked(run, budget, stop_before);
    return run_unhooked(run->unit, run->thread, budget, stop_before);
}
