// How threads start, block, wake and stop.
#ifndef SIM_MACHINE_THREAD_CONTROL_H
#define SIM_MACHINE_THREAD_CONTROL_H

#include "sim/machine/processor.h"

enum { IDLE_IP = 4 * ROM_START + 1 }; // the ROM's first IN

typedef struct ThreadStart {
    uint32_t ip, lc0, lc1, ld0, ld1;
    Word exc;
} ThreadStart;

// Fills a free slot; the thread is not ready yet. NULL when out of memory.
Thread *thread_start(Processor *processor, unsigned index, const ThreadStart *start);

void thread_stop(Processor *processor, Thread *thread, Cause cause);

// A stopped thread's port or exception message has sent its last token.
void thread_sender_done(Processor *processor, Thread *thread);

void thread_set_deadline(Processor *processor, Thread *thread, uint64_t deadline);
void thread_clear_deadline(Processor *processor, const Thread *thread);

// Wakes the threads whose time has come.
void threads_expire(Processor *processor);

ALWAYS_INLINE void thread_make_ready(Processor *processor, Thread *thread) {
    uint32_t bit = 1u << thread->index;
    processor->woken |= bit;
    for (unsigned kind = 0; kind < EVENT_KINDS; kind++) thread->awaited[kind] = 0;
    if (UNLIKELY(processor->deadline != NEVER) && processor->timed & bit)
        thread_clear_deadline(processor, thread);
}

static inline bool thread_is_blocked(const Processor *processor, const Thread *thread) {
    return thread->state == THREAD_RUNNING &&
           !(processor->units[thread_unit(thread)].ready >> thread_slot(thread) & 1);
}

#endif
