// The private instructions: those that touch only the thread's own registers, memory, destinations and
// events.
#ifndef SIM_MACHINE_OPS_PRIVATE_H
#define SIM_MACHINE_OPS_PRIVATE_H

#include "isa/alu.h"
#include "sim/machine/attempt.h"

#define X(name, result)                              \
    ALWAYS_INLINE Outcome do_##name(Attempt *at) {   \
        UNUSED Word a = at->a, b = at->b, c = at->c; \
        return push(at, result);                     \
    }
ALU_UNARY(X)
ALU_BINARY(X)
ALU_TERNARY(X)
#undef X

ALWAYS_INLINE Outcome push_division(Attempt *at, Word quotient) {
    push(at, quotient);
    return push(at, at->b - quotient * at->a);
}

ALWAYS_INLINE Outcome do_UDIV(Attempt *at) {
    return at->a ? push_division(at, alu_unsigned_quotient(at->b, at->a)) : CAUSE_DIVISION_BY_ZERO;
}

ALWAYS_INLINE Outcome do_SDIV(Attempt *at) {
    return at->a ? push_division(at, alu_signed_quotient(at->b, at->a)) : CAUSE_DIVISION_BY_ZERO;
}

// The stack

ALWAYS_INLINE Outcome do_immediate(Attempt *at) {
    return push(at, immediate_value(opcode_at(at->unit->code, at->thread->ip)));
}

ALWAYS_INLINE Outcome do_NOP(UNUSED Attempt *at) {
    return OUTCOME_DONE;
}

ALWAYS_INLINE Outcome do_BREAK(Attempt *at) {
    return do_NOP(at); // the debugger sees it go by
}

ALWAYS_INLINE Outcome do_POP(Attempt *at) {
    return do_NOP(at);
}

ALWAYS_INLINE Outcome do_DUP(Attempt *at) {
    at->sp--;
    return push(at, at->a);
}

ALWAYS_INLINE Outcome do_EXCH(Attempt *at) {
    push(at, at->a);
    return push(at, at->b);
}

ALWAYS_INLINE Outcome do_POPN(Attempt *at) {
    int64_t sp = (int64_t)at->sp + (int32_t)at->a;
    if (sp < at->thread->ld0) return CAUSE_OVERFLOW;
    if (sp > at->thread->ld1) return CAUSE_UNDERFLOW;
    at->sp = (uint32_t)sp;
    return OUTCOME_DONE;
}

// Memory

ALWAYS_INLINE Word data_pointer(const Attempt *at) {
    return at->thread->ld0 + POOL_OFFSET;
}

ALWAYS_INLINE Outcome load(Attempt *at, Word address) {
    return thread_owns_data(at->thread, address) ? push(at, at->unit->memory[address]) : CAUSE_BAD_ADDRESS;
}

ALWAYS_INLINE Outcome store(Attempt *at, Word address) {
    if (!thread_owns_data(at->thread, address)) return CAUSE_BAD_ADDRESS;
    unit_store(at->unit, address, at->b);
    return OUTCOME_DONE;
}

// Pushes the word plus `before`, then stores that plus `after`.
ALWAYS_INLINE Outcome load_and_change(Attempt *at, Word before, Word after) {
    Word address = at->a + data_pointer(at);
    if (!thread_owns_data(at->thread, address)) return CAUSE_BAD_ADDRESS;
    Word value = at->unit->memory[address] + before;
    push(at, value);
    unit_store(at->unit, address, value + after);
    return OUTCOME_DONE;
}

ALWAYS_INLINE Outcome do_LD(Attempt *at) {
    return load(at, at->a + data_pointer(at));
}

ALWAYS_INLINE Outcome do_ST(Attempt *at) {
    return store(at, at->a + data_pointer(at));
}

ALWAYS_INLINE Outcome do_LDX(Attempt *at) {
    return load(at, at->sp + at->a);
}

ALWAYS_INLINE Outcome do_STX(Attempt *at) {
    return store(at, at->sp + at->a);
}

ALWAYS_INLINE Outcome do_LDINC(Attempt *at) {
    return load_and_change(at, 0, 1);
}

ALWAYS_INLINE Outcome do_DECLD(Attempt *at) {
    return load_and_change(at, ~(Word)0, 0);
}

ALWAYS_INLINE Outcome do_LDAX(Attempt *at) {
    return push(at, at->a + at->sp - data_pointer(at));
}

ALWAYS_INLINE Outcome do_LDC(Attempt *at) {
    const Thread *thread = at->thread;
    Word address = at->a + thread->lc0 + POOL_OFFSET;
    if ((int32_t)address >= (int32_t)thread->lc1)
        return load(at, at->a - (thread->lc1 - thread->lc0) + data_pointer(at));
    if ((int32_t)address < (int32_t)thread->lc0) return CAUSE_BAD_ADDRESS;
    return push(at, at->unit->code[address]);
}

// Jumps. The target is checked when it is fetched.

ALWAYS_INLINE Outcome do_UJP(Attempt *at) {
    at->ip = at->thread->ip + at->a;
    return OUTCOME_DONE;
}

ALWAYS_INLINE Outcome do_FJP(Attempt *at) {
    return at->b ? OUTCOME_DONE : do_UJP(at);
}

ALWAYS_INLINE Outcome do_CALL(Attempt *at) {
    push(at, at->ip - 4 * at->thread->lc0);
    return do_UJP(at);
}

ALWAYS_INLINE Outcome do_JUMP(Attempt *at) {
    at->ip = at->a + 4 * at->thread->lc0;
    return OUTCOME_DONE;
}

// Destinations, events and the counter

ALWAYS_INLINE Outcome do_GETPORT(Attempt *at) {
    return at->a < PORTS ? push(at, at->thread->ports[at->a]->destination) : CAUSE_BAD_PORT;
}

ALWAYS_INLINE Outcome do_SETPORT(Attempt *at) {
    if (at->a >= PORTS) return CAUSE_BAD_PORT;
    Port *port = thread_need_port(at->thread, at->a);
    if (!port) return OUTCOME_NO_MEMORY;
    port->destination = at->b;
    return OUTCOME_DONE;
}

ALWAYS_INLINE Outcome set_event(Attempt *at, EventKind kind) {
    if (at->a >= PORTS) return CAUSE_BAD_PORT;
    Port *port = thread_need_port(at->thread, at->a);
    if (!port) return OUTCOME_NO_MEMORY;
    at->thread->events[kind] |= 1u << at->a;
    port->vectors[kind] = at->thread->ip + at->b;
    return OUTCOME_DONE;
}

ALWAYS_INLINE Outcome do_EVOUT(Attempt *at) {
    return set_event(at, EVENT_OUTPUT);
}

ALWAYS_INLINE Outcome do_EVEND(Attempt *at) {
    return set_event(at, EVENT_END);
}

ALWAYS_INLINE Outcome do_EVIN(Attempt *at) {
    set_event(at, EVENT_INPUT);
    return set_event(at, EVENT_END);
}

ALWAYS_INLINE Outcome do_EVCLEAR(Attempt *at) {
    for (unsigned kind = 0; kind < EVENT_KINDS; kind++) at->thread->events[kind] = 0;
    return OUTCOME_DONE;
}

ALWAYS_INLINE Outcome do_THRCYC(Attempt *at) {
    return push(at, (Word)at->thread->cycles);
}

// Completes the thread's next instruction if that is private and does not fault. Otherwise changes nothing.
bool thread_step_private(Unit *unit, Thread *thread);

#endif
