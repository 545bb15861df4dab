// With thousands of processors, each visit finds the host's caches cold. These ask for the likely lines
// early, in stages, each of which follows the pointers that the one before has fetched. They change nothing,
// and so must be inlined: the compiler would drop a call.
#ifndef SIM_NETWORK_PREFETCH_H
#define SIM_NETWORK_PREFETCH_H

#include <stddef.h>

#include "sim/machine/processor.h"

ALWAYS_INLINE void prefetch_link(const Processor *processor, unsigned link) {
    __builtin_prefetch(&processor->links[link]);
    __builtin_prefetch(processor->links[link].first_ring);
}

ALWAYS_INLINE void prefetch_processor(const Processor *processor) {
#pragma GCC unroll 4
    for (size_t offset = 0; offset < offsetof(Processor, units[1]); offset += CACHE_LINE)
        __builtin_prefetch((const char *)processor + offset);
#pragma GCC unroll 4
    for (unsigned link = 0; link < LINKS; link++) prefetch_link(processor, link);
}

// Huge networks mostly run one thread on each processor.
ALWAYS_INLINE void prefetch_first_thread(const Processor *processor) {
    const char *thread = (const char *)processor->units[0].threads[0];
    if (!thread) return;
    __builtin_prefetch(thread);
    __builtin_prefetch(thread + CACHE_LINE);
    __builtin_prefetch(thread + 2 * CACHE_LINE);
}

ALWAYS_INLINE void prefetch_working_set(const Processor *processor) {
    const Unit *unit = &processor->units[0];
    const Thread *thread = unit->threads[0];
    if (!thread) return;
    if (processor->unsettled_units) return;
    if (!unit->shared) __builtin_prefetch(&unit->memory[thread->ip / 4 % MEMORY_WORDS]);
    __builtin_prefetch(&unit->memory[thread->sp]);
    FOR_EACH_BIT (port, thread->used_ports) __builtin_prefetch(thread->ports[port]);
}

#endif
