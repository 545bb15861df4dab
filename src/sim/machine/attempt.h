// One attempt at an instruction, and the frame that all instructions share: stack checks, pops and pushes.
#ifndef SIM_MACHINE_ATTEMPT_H
#define SIM_MACHINE_ATTEMPT_H

#include "isa/opcodes.h"
#include "sim/machine/unit.h"

// Below CAUSE_COUNT an outcome is the cause for which the thread must stop; the attempt has changed nothing.
typedef unsigned Outcome;
enum {
    OUTCOME_DONE = CAUSE_COUNT,
    OUTCOME_BLOCKED,
    OUTCOME_NO_MEMORY = OUTCOME_BLOCKED, // on the host: the run is over, and nothing wakes the thread
};

typedef struct Attempt {
    struct Processor *processor; // only for visible instructions
    Unit *unit;
    Thread *thread;
    Word a, b, c; // the popped words, `a` from the top
    uint32_t sp;  // after the pops
    uint32_t ip;  // of the next instruction
} Attempt;

// An instruction may push or store only once it is sure to complete.
ALWAYS_INLINE Outcome push(Attempt *at, Word value) {
    unit_store(at->unit, --at->sp, value);
    return OUTCOME_DONE;
}

typedef Outcome Instruction(Attempt *at);

ALWAYS_INLINE Outcome attempt(struct Processor *processor, Unit *unit, Thread *thread, unsigned pops,
                              unsigned pushes, Instruction *instruction) {
    uint32_t sp = thread->sp;
    if (UNLIKELY(pops && sp + pops > thread->ld1)) return CAUSE_UNDERFLOW;
    if (UNLIKELY(pushes > pops && sp - thread->ld0 < pushes - pops)) return CAUSE_OVERFLOW;
    const Word *top = unit->memory + sp;
    Attempt at = {
        processor, unit,          thread, pops > 0 ? top[0] : 0, pops > 1 ? top[1] : 0, pops > 2 ? top[2] : 0,
        sp + pops, thread->ip + 1};
    Outcome outcome = instruction(&at);
    if (outcome != OUTCOME_DONE) return outcome;
    thread->sp = at.sp;
    thread->ip = at.ip;
    thread->cycles++;
    return OUTCOME_DONE;
}

#define ATTEMPT(processor, unit, thread, name) \
    attempt(processor, unit, thread, POPS_##name, PUSHES_##name, do_##name)

#endif
