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

ALWAYS_INLINE void prefetch_links_and_threads(const Processor *processor, uint64_t end) {
    const Unit *unit = &processor->units[0];
    if (processor->due[0] < end) {
        FOR_EACH_BIT (slot, unit->ready) prefetch_lines(unit->threads[slot], 3);
        for (unsigned link = 0; link < LINKS; link++) prefetch_lines(&processor->links[link], 1);
    }
    if (processor->switch_due >= end) return;
    FOR_EACH_BIT (link, links_due(processor, end)) prefetch_lines(&processor->links[link], 2);
    FOR_EACH_BIT (slot, unit->occupied) prefetch_lines(unit->threads[slot], 3);
}

ALWAYS_INLINE void prefetch_stack(const Unit *unit, const Thread *thread) {
    prefetch_lines(&unit->memory[thread->sp], 2);
    if (!unit->shared) __builtin_prefetch(&unit->code[thread->ip / 4 % MEMORY_WORDS]);
}

ALWAYS_INLINE void prefetch_stacks_and_inputs(const Processor *processor, uint64_t end) {
    const Unit *unit = &processor->units[0];
    if (UNLIKELY(processor->unsettled_units)) return;
    if (processor->due[0] < end)
        FOR_EACH_BIT (slot, unit->ready) prefetch_stack(unit, unit->threads[slot]);
    if (processor->switch_due >= end) return;
    FOR_EACH_BIT (number, links_due(processor, end)) {
        const Link *link = &processor->links[number];
        Word destination = link->incoming.count ? signal_queue_at(&link->incoming, 0)->destination : NOWHERE;
        Word route = destination >> ROUTE_SHIFT;
        const Thread *thread = unit->threads[destination / PORTS % SLOTS];
        if ((route != ROUTE_LOCAL && route != processor->id) || !thread) continue;
        prefetch_lines(thread->ports[destination % PORTS], 1);
        if (thread->awaited[EVENT_INPUT]) prefetch_stack(unit, thread);
    }
}

// A channel instruction has its port on top of the stack.
ALWAYS_INLINE void prefetch_port(const Processor *processor, uint64_t end) {
    const Unit *unit = &processor->units[0];
    if (UNLIKELY(processor->unsettled_units) || processor->due[0] >= end) return;
    const Thread *thread = unit->next;
    if (thread && thread->sp < thread->ld1)
        prefetch_lines(thread->ports[unit->memory[thread->sp] % PORTS], 1);
}

// What delivering the signal will change.
ALWAYS_INLINE void prefetch_link_end(const Processor *processor, unsigned link) {
    prefetch_lines(processor, 2);
    prefetch_lines(&processor->links[link], 2);
}

#endif
