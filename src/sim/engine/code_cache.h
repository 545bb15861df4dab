// The blocks that all units and host threads of a run share.
//
// Different programs have different code at one position, so there are several tables, called ways. Since
// every block checks whether it fits, a wrong way costs time but nothing else.
#ifndef SIM_ENGINE_CODE_CACHE_H
#define SIM_ENGINE_CODE_CACHE_H

#include <pthread.h>

#include "sim/engine/burst.h"
#include "sim/engine/jit/backend.h"
#include "sim/engine/jit/code_memory.h"

enum { WAYS = 16 };

// Blocks are never freed one by one. When a generation is full the cache starts an empty one, and the old one
// goes once the last runner has moved on. Its tables are read and written without the lock.
typedef struct Generation {
    Trampoline *run;
    BlockPlace (*tables)[CODE_POSITIONS]; // one for each way
    atomic_uint ways_in_use;              // the others are empty
    bool translates;

    unsigned users; // runners, and the cache while this is its newest
    size_t size;    // bytes of blocks
    Arena arena;
    CodeMemory code_memory;
} Generation;

struct CodeCache {
    BurstOptions options;
    HostFeatures features;
    bool translates;
    BurstHooks hooks;
    bool *stop_at; // the copy that `hooks` points to

    pthread_mutex_t lock;
    Runner *runners;
    Generation *newest;
    BurstStatistics statistics;
};

void cache_join(CodeCache *cache, Runner *runner);
void cache_leave(Runner *runner);

// Makes a block in the caller's generation, using `scratch`. Gives NULL if memory has run out, or if the
// caller had to move to a newer generation first.
const Block *cache_add(CodeCache *cache, Generation **generation, const Ir *ir, Buffer *scratch);

#endif
