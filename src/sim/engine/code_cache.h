// The blocks that all units and host threads of a run share.
//
// Different programs have different code at one position, so there are several tables, called ways, and each
// thread names the one that it uses. Each frozen code has a way of its own. Other code shares the compared
// ways: since their blocks check whether they fit, a wrong one of those costs time but nothing else.
#ifndef SIM_ENGINE_CODE_CACHE_H
#define SIM_ENGINE_CODE_CACHE_H

#include <pthread.h>

#include "sim/engine/burst.h"
#include "sim/engine/frozen_code.h"
#include "sim/engine/jit/backend.h"
#include "sim/engine/jit/code_memory.h"

enum {
    NO_WAY = 0, // its table stays empty. A thread has it until the engine has looked at its code.
    FIRST_COMPARED_WAY = 1,
    COMPARED_WAYS = 16,
    FIRST_FROZEN_WAY = FIRST_COMPARED_WAY + COMPARED_WAYS,
    WAYS = FIRST_FROZEN_WAY + MAX_FROZEN,
};
_Static_assert(WAYS <= UINT8_MAX, "a thread keeps its way in a byte");

// Blocks are never freed one by one. When a generation is full the cache starts an empty one, and the old one
// goes once the last runner has moved on. Its tables are read and written without the lock.
typedef struct Generation {
    Trampoline *run;
    _Atomic(BlockPlace *) tables[WAYS]; // a frozen way has the table of NO_WAY until it gets a block
    atomic_uint unused_way;             // the compared ways from this one on are empty
    bool translates;
    const void *missing_block;      // host code
    HostEntry *entries[MAX_FROZEN]; // if it translates; set before the way's table

    unsigned users; // runners, and the cache while this is its newest
    size_t size;    // bytes of blocks
    Arena arena;
    CodeMemory code_memory;
} Generation;

struct CodeCache {
    BurstOptions options;
    HostFeatures features;
    bool translates;
    FrozenSet frozen;
    BurstHooks hooks;
    bool *stop_at; // the copy that `hooks` points to

    pthread_mutex_t lock;
    Runner *runners;
    Generation *newest;
    BurstStatistics statistics;
};

void cache_join(CodeCache *cache, Runner *runner);
void cache_leave(Runner *runner);

ALWAYS_INLINE BlockPlace *way_table(const Generation *generation, unsigned way) {
    return atomic_load_explicit(&generation->tables[way], memory_order_acquire);
}

// Makes a block of the runner's IR in the runner's generation, for a thread with this way. Gives NULL if
// memory has run out, or if the runner had to move to a newer generation first.
const Block *cache_add(Runner *runner, unsigned way);

// Puts a block of the generation into a way, in place of what that has at its position.
void cache_enter(Generation *generation, unsigned way, const Block *block);

#endif
