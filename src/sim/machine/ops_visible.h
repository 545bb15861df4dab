// The visible instructions: those that depend on the time or on other threads, or act on them.
#ifndef SIM_MACHINE_OPS_VISIBLE_H
#define SIM_MACHINE_OPS_VISIBLE_H

#include "sim/machine/switch/fast_path.h"

ALWAYS_INLINE Outcome block_on(Attempt *at, Opcode opcode, EventKind kind) {
    at->thread->blocked_opcode = (uint8_t)opcode;
    at->thread->awaited[kind] = 1u << at->a;
    return OUTCOME_BLOCKED;
}

// Output

ALWAYS_INLINE Outcome send(Attempt *at, Opcode opcode, TokenKind kind) {
    if (at->a >= PORTS) return CAUSE_BAD_PORT;
    Port *port = at->thread->ports[at->a];
    if (port->output.token != TOKEN_NONE) return block_on(at, opcode, EVENT_OUTPUT);
    if (kind == TOKEN_PAUSE && port->last_sent != TOKEN_WORD) return OUTCOME_DONE;
    if (port->last_sent == TOKEN_END) {
        port = thread_need_port(at->thread, at->a);
        if (!port) return OUTCOME_NO_MEMORY;
        port->output.destination = port->destination;
        Word route = port->destination >> ROUTE_SHIFT;
        if (route == ROUTE_LOCAL || route >= ROUTE_LINK) at->thread->last_port = at->a % PORTS;
    }
    port->last_sent = (uint8_t)kind;
    unsigned id = (unsigned)at->thread->index * PORTS + at->a;
    if (at->processor->partition->lone_turn && fast_path_send(at->processor, id, &port->output, kind, at->b))
        return OUTCOME_DONE;
    port->output.token = (uint8_t)kind;
    port->output.value = at->b;
    switch_list(at->processor, id, &port->output);
    return OUTCOME_DONE;
}

ALWAYS_INLINE Outcome do_OUT(Attempt *at) {
    return send(at, OP_OUT, TOKEN_WORD);
}

ALWAYS_INLINE Outcome do_OUTEND(Attempt *at) {
    return send(at, OP_OUTEND, TOKEN_END);
}

ALWAYS_INLINE Outcome do_OUTPAUSE(Attempt *at) {
    return send(at, OP_OUTPAUSE, TOKEN_PAUSE);
}

// Input

ALWAYS_INLINE void take_oldest(Processor *processor, Port *port) {
    port->reserved = 0; // by earlier instructions, whose time has come
    port->input_first++;
    port->input_ends >>= 1;
    if (UNLIKELY(port->input_count-- == INPUT_TOKENS) && port->sink.holder != NO_SENDER)
        switch_list(processor, port->sink.holder, switch_sender(processor, port->sink.holder));
}

ALWAYS_INLINE Outcome do_IN(Attempt *at) {
    if (at->a >= PORTS) return CAUSE_BAD_PORT;
    Port *port = at->thread->ports[at->a];
    if (!port->input_count) return block_on(at, OP_IN, EVENT_INPUT);
    if (port_shows_end(port)) return CAUSE_IN_MET_END;
    Word value = port_oldest_word(port);
    take_oldest(at->processor, port);
    return push(at, value);
}

ALWAYS_INLINE Outcome do_INMORE(Attempt *at) {
    if (at->a >= PORTS) return CAUSE_BAD_PORT;
    Port *port = at->thread->ports[at->a];
    if (!port->input_count) return block_on(at, OP_INMORE, EVENT_INPUT);
    if (!port_shows_end(port)) return push(at, ~(Word)0);
    take_oldest(at->processor, port);
    return push(at, 0);
}

// Events and time

// Gives the vector of the first ready event.
bool thread_find_event(const Thread *thread, uint32_t *vector);

ALWAYS_INLINE Outcome block_on_events(Attempt *at, Opcode opcode) {
    at->thread->blocked_opcode = (uint8_t)opcode;
    for (unsigned kind = 0; kind < EVENT_KINDS; kind++) at->thread->awaited[kind] = at->thread->events[kind];
    return OUTCOME_BLOCKED;
}

ALWAYS_INLINE bool take_event(Attempt *at) {
    uint32_t vector;
    if (!thread_find_event(at->thread, &vector)) return false;
    at->ip = vector;
    return true;
}

ALWAYS_INLINE Outcome do_WAIT(Attempt *at) {
    return take_event(at) ? OUTCOME_DONE : block_on_events(at, OP_WAIT);
}

ALWAYS_INLINE Outcome do_WAITTMO(Attempt *at) {
    Word now = (Word)at->processor->now;
    if (take_event(at) || (int32_t)(now - at->a) >= 0) return OUTCOME_DONE;
    thread_set_deadline(at->processor, at->thread, at->processor->now + (Word)(at->a - now));
    return block_on_events(at, OP_WAITTMO);
}

ALWAYS_INLINE Outcome do_NOW(Attempt *at) {
    return push(at, (Word)at->processor->now);
}

// Threads

// Starts a thread from START's six operands, top first, and gives its control port.
Outcome thread_start_from_stack(Processor *processor, const Thread *parent, const Word *operands, Word *port);

ALWAYS_INLINE Outcome do_START(Attempt *at) {
    Word port;
    Outcome outcome =
        thread_start_from_stack(at->processor, at->thread, at->unit->memory + at->thread->sp, &port);
    return outcome == OUTCOME_DONE ? push(at, port) : outcome;
}

ALWAYS_INLINE Outcome do_STOP(UNUSED Attempt *at) {
    return CAUSE_STOP;
}

ALWAYS_INLINE Outcome do_THREADS(Attempt *at) {
    return push(at, SLOTS - (Word)__builtin_popcount(at->unit->occupied));
}

ALWAYS_INLINE Outcome do_CYCLES(Attempt *at) {
    return push(at, (Word)unit_cycles(at->unit));
}

ALWAYS_INLINE Outcome do_PORT(Attempt *at) {
    return at->a < PORTS ? push(at, processor_port_number(at->processor, at->thread, at->a)) : CAUSE_BAD_PORT;
}

#endif
