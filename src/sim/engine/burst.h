// Runs one thread through a stretch of private instructions, as fast as the host allows.
#ifndef SIM_ENGINE_BURST_H
#define SIM_ENGINE_BURST_H

#include "sim/engine/hooks.h"
#include "sim/machine/unit.h"

// A burst normally ends after MAX_BURST instructions, so that threads which share memory see each other's
// stores.
enum { MAX_BURST = 65536, MAX_LONG_BURST = 32 * MAX_BURST };

typedef struct BurstOptions {
    bool translate; // to host code, where the host allows it

    // For tests:
    bool eager;         // make blocks of everything at once instead of what is hot
    bool baseline;      // use no optional instructions of the host
    size_t cache_bytes; // at which the cache starts afresh; 0 for the default
} BurstOptions;

// What all units of a run share, across host threads too: decoded and translated code.
typedef struct CodeCache CodeCache;

// One host thread's way into the cache. It keeps nothing about a unit, so any runner may run any unit.
typedef struct Runner Runner;

// These give NULL when out of memory. Runners are freed before their cache.
CodeCache *code_cache_new(BurstOptions options);
void code_cache_free(CodeCache *cache);
Runner *runner_new(CodeCache *cache);
void runner_free(Runner *runner);

// Whether code really is translated: the host may be of another kind or refuse executable memory.
bool code_cache_translates(const CodeCache *cache);

// Why it is not, in words that can follow "because"; NULL if it is, or was not asked for.
const char *code_cache_fallback_reason(const CodeCache *cache);

// Only while no burst runs. It copies the hooks, and drops all blocks if they differ from those set before.
// False when out of memory, and then nothing has changed.
bool code_cache_set_hooks(CodeCache *cache, const BurstHooks *hooks);

// With `log_jumps`: those of the runner's latest burst, in order, unless they have been taken already.
const Jump *runner_take_jumps(Runner *runner, uint32_t *count);

typedef struct BurstStatistics {
    uint64_t blocks;        // made so far
    uint64_t frozen_blocks; // of those, from code that cannot change
    uint64_t flushes;       // of the full cache
} BurstStatistics;

BurstStatistics code_cache_statistics(CodeCache *cache);

// Has the very effect of calling thread_step_private until it refuses or has completed `budget` instructions
// and returns their number. So no result depends on what was decoded or translated.
//
// The budget is at most MAX_LONG_BURST. It is cut to MAX_BURST if jumps are logged, or if another ready
// thread shares memory with this one. Otherwise it is cut to an eighth of the thread's cycles, if that is
// more, which bounds the work that is lost when the run ends.
uint32_t burst_run(Runner *runner, Unit *unit, Thread *thread, uint32_t budget);

#endif
