// With thousands of processors, each visit finds the host's caches cold. These ask for the likely lines a few
// visits early, in stages, each of which follows the pointers that the one before has fetched. They look only
// at unit 0, where large networks run their programs. Asking for more, or earlier, costs more than it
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

// After a long burst, a thread tends to use all its channels in one visit.
ALWAYS_INLINE bool ends_long_burst(const Processor *processor, uint64_t window_end) {
    enum { LONG_BURST = 1024 };
    return processor->due[0] < window_end && processor->now + LONG_BURST < window_end;
}

ALWAYS_INLINE void prefetch_links_and_thread(const Processor *processor, uint64_t window_end) {
    const Thread *thread = processor->units[0].next;
    if (thread) prefetch_two_lines(thread->ports);
    if (processor->due[0] < window_end) __builtin_prefetch(thread);
    if (ends_long_burst(processor, window_end)) {
        __builtin_prefetch(&thread->used_ports);
        for (unsigned link = 0; link < LINKS; link++) prefetch_two_lines(&processor->links[link]);
    }
    if (processor->switch_due >= window_end) return;
    for (unsigned link = 0; link < LINKS; link++)
        if (processor->alarms[link] < window_end) prefetch_two_lines(&processor->links[link]);
}

ALWAYS_INLINE bool uses_stack_soon(const Processor *processor, uint64_t window_end) {
    return processor->due[0] < window_end && !processor->unsettled_units;
}

// From a little below its top up to the frames of the nearest callers.
ALWAYS_INLINE void prefetch_stack(const Processor *processor, uint64_t window_end) {
    const Unit *unit = &processor->units[0];
    if (!uses_stack_soon(processor, window_end)) return;
    const char *start = (const char *)&unit->memory[unit->next->sp] - CACHE_LINE / 2;
    prefetch_two_lines(start);
    prefetch_two_lines(start + 2 * (size_t)CACHE_LINE);
    __builtin_prefetch(start + 4 * (size_t)CACHE_LINE);
    if (ends_long_burst(processor, window_end))
        FOR_EACH_BIT (port, unit->next->used_ports) __builtin_prefetch(unit->next->ports[port]);
    if (!unit->shared) __builtin_prefetch(&unit->code[unit->next->ip / 4 % MEMORY_WORDS]);
}

// A guess: that the thread stands before a channel instruction, and that arriving tokens are for it.
ALWAYS_INLINE void prefetch_ports(const Processor *processor, uint64_t window_end) {
    const Unit *unit = &processor->units[0];
    const Thread *thread = unit->next;
    if (!thread) return;
    if (uses_stack_soon(processor, window_end) && thread_owns_data(thread, thread->sp))
        __builtin_prefetch(thread->ports[unit->memory[thread->sp] % PORTS]);
    if (processor->switch_due >= window_end) return;
    for (unsigned link = 0; link < LINKS; link++) {
        const SignalQueue *incoming = &processor->links[link].incoming;
        if (processor->alarms[link] < window_end && incoming->count)
            __builtin_prefetch(thread->ports[signal_queue_at(incoming, 0)->destination % PORTS]);
    }
}

#endif
