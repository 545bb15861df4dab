// A port's input buffer.
#ifndef SIM_MACHINE_SWITCH_PORT_H
#define SIM_MACHINE_SWITCH_PORT_H

#include "sim/machine/thread_control.h"

// Lets a token enter if there is room, and wakes the thread if that is what it waits for.
ALWAYS_INLINE bool port_enter(Processor *processor, Thread *thread, unsigned number, TokenKind kind,
                              Word value) {
    if (kind == TOKEN_PAUSE) return true;
    Port *port = thread->ports[number];
    unsigned count = port->input_count;
    if (count == INPUT_TOKENS) return false;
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
