// With thousands of processors, each visit finds the host's caches cold. These ask for the lines that a visit
// will need some visits early, in stages, each of which follows the pointers that the one before has fetched.
// They look only at unit 0, where large networks run their programs. They change nothing, and so must be
// inlined: the compiler would drop a call.
#ifndef SIM_NETWORK_PREFETCH_H
#define SIM_NETWORK_PREFETCH_H

#include <stddef.h>

#include "sim/machine/processor.h"

ALWAYS_INLINE void prefetch_lines(const void *start, size_t count) {
#pragma GCC unroll 4
    for (size_t line = 0; line < count; line++)
        __builtin_prefetch((const char *)start + line * CACHE_LINE, 1);
}

ALWAYS_INLINE void prefetch_processor(const Processor *processor) {
    prefetch_lines(processor, 2);
    prefetch_lines(&processor->units[0], 2);
}

ALWAYS_INLINE unsigned links_due(const Processor *processor, uint64_t end) {
    const uint64_t *alarms = processor->alarms;
    return (unsigned)((alarms[0] < end) | (alarms[1] < end) << 1 | (alarms[2] < end) << 2 |
                      (alarms[3] < end) << 3);
}

// The threads that a visit is likely to concern.
ALWAYS_INLINE unsigned slots_due(const Processor *processor, uint64_t end) {
    const Unit *unit = &processor->units[0];
    return processor->switch_due < end ? unit->occupied : processor->due[0] < end ? unit->ready : 0;
}

ALWAYS_INLINE void prefetch_links_and_threads(const Processor *processor, uint64_t end) {
    FOR_EACH_BIT (slot, slots_due(processor, end)) prefetch_lines(processor->units[0].threads[slot], 2);
    if (processor->due[0] < end)
        for (unsigned link = 0; link < LINKS; link++) prefetch_lines(&processor->links[link], 1);
    if (processor->switch_due < end)
        FOR_EACH_BIT (link, links_due(processor, end)) prefetch_lines(&processor->links[link], 2);
}

ALWAYS_INLINE void prefetch_stacks_and_port_tables(const Processor *processor, uint64_t end) {
    const Unit *unit = &processor->units[0];
    if (UNLIKELY(processor->unsettled_units)) return;
    FOR_EACH_BIT (slot, slots_due(processor, end)) {
        const Thread *thread = unit->threads[slot];
        __builtin_prefetch(&thread->ports[__builtin_ctz(thread->used_ports | 1u << (PORTS - 1))]);
        __builtin_prefetch(&thread->ports[PORTS - 1 - __builtin_clz(thread->used_ports | 1)]);
        if (unit->ready >> slot & 1 ? processor->due[0] >= end : processor->switch_due >= end) continue;
        prefetch_lines(&unit->memory[thread->sp], 2);
        if (!unit->shared) __builtin_prefetch(&unit->code[thread->ip / 4 % MEMORY_WORDS]);
    }
}

ALWAYS_INLINE void prefetch_ports(const Processor *processor, uint64_t end) {
    const Unit *unit = &processor->units[0];
    if (UNLIKELY(processor->unsettled_units)) return;
    const Thread *next = unit->next; // a channel instruction has its port on top of the stack
    if (processor->due[0] < end && next->sp < next->ld1)
        prefetch_lines(next->ports[unit->memory[next->sp] % PORTS], 1);
    if (processor->switch_due >= end) return;
    FOR_EACH_BIT (number, links_due(processor, end)) {
        const SignalQueue *incoming = &processor->links[number].incoming;
        Word destination = signal_queue_at(incoming, 0)->destination;
        const Thread *thread = unit->threads[destination / PORTS % SLOTS];
        if (thread) prefetch_lines(thread->ports[destination % PORTS], 1);
    }
}

enum { STAGE = 8 }; // visits

// To be called before every STAGE visits, with the `count` processors that are still `due`. The host looks up
// several pages at once only if they are asked for close together, so each stage does its processors in one
// loop.
ALWAYS_INLINE void prefetch_stages(Processor *const *processors, const uint32_t *due, uint32_t count,
                                   uint64_t end) {
    for (uint32_t i = 2 * STAGE; i < 3 * STAGE && i < count; i++)
        prefetch_stacks_and_port_tables(processors[due[i]], end);
    for (uint32_t i = 3 * STAGE; i < 4 * STAGE && i < count; i++)
        prefetch_links_and_threads(processors[due[i]], end);
    for (uint32_t i = 4 * STAGE; i < 5 * STAGE && i < count; i++) prefetch_processor(processors[due[i]]);
    for (uint32_t i = STAGE; i < 2 * STAGE && i < count; i++) prefetch_ports(processors[due[i]], end);
}

// What delivering the signal will change.
ALWAYS_INLINE void prefetch_link_end(const Processor *processor, unsigned link) {
    prefetch_lines(processor, 2);
    prefetch_lines(&processor->links[link], 2);
}

#endif
