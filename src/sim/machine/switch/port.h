// A port's input buffer.
//
// A fast engine may let a thread take tokens before their time (the scheduler's read_ahead). The room of such
// a token is reserved until the tick of the instruction that took it, so that senders wait exactly as long as
// they would have.
#ifndef SIM_MACHINE_SWITCH_PORT_H
#define SIM_MACHINE_SWITCH_PORT_H

#include "sim/machine/thread_control.h"

// The tick in which the oldest reservation ends. There must be one. Its lower half lies where the token lay.
static inline uint64_t port_reserved_until(const Port *port) {
    return (uint64_t)port->reserved_epoch << 32 |
           port->input[(uint8_t)(port->input_first - port->reserved) % INPUT_TOKENS];
}

// Ends the reservations up to this tick.
ALWAYS_INLINE void port_release(Port *port, uint64_t now) {
    while (port->reserved && port_reserved_until(port) <= now) port->reserved--;
}

ALWAYS_INLINE bool port_is_full(const Port *port) {
    return port->input_count + port->reserved == INPUT_TOKENS;
}

// Lets a token enter if there is room, and wakes the thread if that is what it waits for.
ALWAYS_INLINE bool port_enter(Processor *processor, Thread *thread, unsigned number, TokenKind kind,
                              Word value) {
    if (kind == TOKEN_PAUSE) return true;
    Port *port = thread->ports[number];
    unsigned count = port->input_count;
    if (UNLIKELY(port_is_full(port))) {
        port_release(port, processor->now);
        if (port_is_full(port)) return false;
    }
    if (kind == TOKEN_END)
        port->input_ends |= (uint8_t)(1u << count);
    else
        port->input[(port->input_first + count) % INPUT_TOKENS] = value;
    port->input_count = (uint8_t)(count + 1);
    uint32_t awaited = thread->awaited[EVENT_INPUT] | (kind == TOKEN_END ? thread->awaited[EVENT_END] : 0);
    if (count == 0 && awaited >> number & 1) thread_make_ready(processor, thread);
    return true;
}

static inline bool port_shows_end(const Port *port) {
    return port->input_ends & 1;
}

static inline Word port_oldest_word(const Port *port) {
    return port->input[port->input_first % INPUT_TOKENS];
}

#endif
