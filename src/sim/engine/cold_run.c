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

uint32_t cold_run(Unit *restrict unit, Thread *restrict thread, uint32_t budget, const bool *stop_before) {
    uint32_t done = 0;
    for (; done < budget && thread_can_fetch(thread); done++) {
        uint8_t opcode = opcode_at(unit->memory, thread->ip);
        if ((stop_before && stop_before[opcode]) || execute(unit, thread, opcode) != OUTCOME_DONE) break;
    }
    return done;
}
