#include "sim/machine/ops_private.h"

#define CASE_VISIBLE(name)
#define CASE_PRIVATE(name) \
    case OP_##name:        \
        return ATTEMPT(NULL, unit, thread, name) == OUTCOME_DONE;
#define CASE_ALU CASE_PRIVATE
#define CASE_STACK CASE_PRIVATE
#define CASE_MEMORY CASE_PRIVATE
#define CASE_JUMP CASE_PRIVATE
#define CASE_THREAD CASE_PRIVATE

bool thread_step_private(Unit *unit, Thread *thread) {
    if (!thread_can_fetch(thread)) return false;
    uint8_t opcode = opcode_at(unit->code, thread->ip);
    if (opcode_is_immediate(opcode)) return attempt(NULL, unit, thread, 0, 1, do_immediate) == OUTCOME_DONE;
    switch (opcode) {
#define X(name, code, pops, pushes, class) CASE_##class(name)
        OPCODES(X) // NOLINT(bugprone-branch-clone)
#undef X
    default: return false;
    }
}
