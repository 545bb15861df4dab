#include "sim/machine/ops_visible.h"

bool thread_find_event(const Thread *thread, uint32_t *vector) {
    FOR_EACH_BIT (number,
                  thread->events[EVENT_OUTPUT] | thread->events[EVENT_END] | thread->events[EVENT_INPUT]) {
        const Port *port = thread->ports[number];
        const bool has_come[EVENT_KINDS] = {
            [EVENT_OUTPUT] = port->output.token == TOKEN_NONE,
            [EVENT_END] = port_shows_end(port),
            [EVENT_INPUT] = port->input_count > 0,
        };
        for (unsigned kind = 0; kind < EVENT_KINDS; kind++) {
            if (!has_come[kind] || !(thread->events[kind] >> number & 1)) continue;
            *vector = port->vectors[kind];
            return true;
        }
    }
    return false;
}

Outcome thread_start_from_stack(Processor *processor, const Thread *parent, const Word *operands,
                                Word *port) {
    unsigned slot = (unsigned)__builtin_ctz(~(unsigned)processor->units[thread_unit(parent)].occupied);
    if (slot == SLOTS) return CAUSE_NO_FREE_SLOT;
    ThreadStart start = {
        .exc = operands[0], .ld1 = operands[1], .ld0 = operands[2], .lc1 = operands[4], .lc0 = operands[5]};
    start.ip = 4 * (start.lc0 + operands[3]);
    if (start.lc0 > start.lc1 || start.lc1 > MEMORY_WORDS || start.ld0 > start.ld1 || start.ld1 > ROM_START)
        return CAUSE_BAD_LIMITS;
    Thread *child = thread_start(processor, thread_unit(parent) * SLOTS + slot, &start);
    if (!child) return OUTCOME_NO_MEMORY;
    thread_make_ready(processor, child);
    processor->partition->counters.threads_started++;
    *port = processor_port_number(processor, child, 0);
    return OUTCOME_DONE;
}
