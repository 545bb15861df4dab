// How the debugger refers to a thread slot: UNIT.THREAD, or in a network PROCESSOR.UNIT.THREAD.
#ifndef SIM_DEBUG_THREAD_ID_H
#define SIM_DEBUG_THREAD_ID_H

#include "sim/network/network.h"
#include "sim/observe/part_names.h"

typedef struct ThreadId {
    uint32_t processor;
    unsigned index;
} ThreadId;

static inline ThreadId thread_id_of(const Processor *processor, const Thread *thread) {
    return (ThreadId){processor->index, thread->index};
}

static inline bool thread_id_equals(ThreadId a, ThreadId b) {
    return a.processor == b.processor && a.index == b.index;
}

// NULL if the slot has not been started yet.
Thread *thread_id_find(const Network *network, ThreadId id);

PartName thread_id_text(const Network *network, ThreadId id);

// Reads one at the start of `*text` and moves past it. The parts that it leaves out are those of `*id`.
bool thread_id_parse(const Network *network, const char **text, ThreadId *id, Error *error);

#endif
