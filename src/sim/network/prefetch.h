// With thousands of processors, each visit finds the host's caches cold. These ask for the likely lines a few
// visits early, in stages, each of which follows the pointers that the one before has fetched. They look only
// at unit 0, where large networks run their programs. Asking for more, such as the ports, costs more than it
// saves.
//
// They change nothing, and so must be inlined: the compiler would drop a call.
#ifndef SIM_NETWORK_PREFETCH_H
#define SIM_NETWORK_PREFETCH_H

#include "sim/machine/processor.h"

ALWAYS_INLINE void prefetch_two_lines(const void *start) {
    __builtin_prefetch(start);
    __builtin_prefetch((const char *)start + CACHE_LINE);
}

ALWAYS_INLINE void prefetch_processor(const Processor *processor) {
    prefetch_two_lines(processor);
    prefetch_two_lines(&processor->units[0]);
}

ALWAYS_INLINE void prefetch_links_and_thread(const Processor *processor, uint64_t window_end) {
    if (processor->due[0] < window_end) __builtin_prefetch(processor->units[0].next);
    if (processor->switch_due >= window_end) return;
    for (unsigned link = 0; link < LINKS; link++)
        if (processor->alarms[link] < window_end) prefetch_two_lines(&processor->links[link]);
}

ALWAYS_INLINE void prefetch_stack(const Processor *processor, uint64_t window_end) {
    const Unit *unit = &processor->units[0];
    if (processor->due[0] >= window_end || processor->unsettled_units) return;
    __builtin_prefetch(&unit->memory[unit->next->sp]);
    if (!unit->shared) __builtin_prefetch(&unit->code[unit->next->ip / 4 % MEMORY_WORDS]);
}

#endif
