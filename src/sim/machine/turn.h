// One turn of one thread.
#ifndef SIM_MACHINE_TURN_H
#define SIM_MACHINE_TURN_H

#include "sim/machine/ops_private.h"
#include "sim/machine/ops_visible.h"

ALWAYS_INLINE Outcome thread_attempt(Processor *processor, Unit *unit, Thread *thread) {
    if (UNLIKELY(!thread_can_fetch(thread))) return CAUSE_BAD_IP;
    uint8_t opcode = opcode_at(unit->code, thread->ip);
    if (opcode_is_immediate(opcode)) return attempt(processor, unit, thread, 0, 1, do_immediate);
    switch (opcode) {
#define X(name, code, pops, pushes, class) \
    case code: return ATTEMPT(processor, unit, thread, name);
        OPCODES(X) // NOLINT(bugprone-branch-clone)
#undef X
    default: return CAUSE_ILLEGAL_OPCODE;
    }
}

// Unless the instruction completes, the thread leaves its unit's turns: it has blocked or stopped.
ALWAYS_INLINE Outcome thread_take_turn(Processor *processor, Unit *unit, Thread *thread) {
    Outcome outcome = thread_attempt(processor, unit, thread);
    if (outcome == OUTCOME_DONE) return outcome;
    unit->ready &= (uint16_t) ~(1u << thread_slot(thread));
    if (outcome != OUTCOME_BLOCKED) thread_stop(processor, thread, (Cause)outcome);
    return outcome;
}

ALWAYS_INLINE Outcome thread_take_observed_turn(Processor *processor, Unit *unit, Thread *thread) {
    TurnSeen seen = {.ip = thread->ip, .sp = thread->sp};
    if (thread_can_fetch(thread)) seen.opcode = opcode_at(unit_code(unit, thread), thread->ip);
    seen.outcome = thread_take_turn(processor, unit, thread);
    OBSERVE(processor->partition, turn, processor, thread, &seen);
    return seen.outcome;
}

#endif
