#include "engine/burst.h"

#include <stdlib.h>

#include "machine/private.h"

struct CodeCache {
    BurstOptions options;
};

struct Runner {
    CodeCache *cache;
};

CodeCache *code_cache_new(BurstOptions options) {
    CodeCache *cache = malloc(sizeof *cache);
    if (cache) cache->options = options;
    return cache;
}

void code_cache_free(CodeCache *cache) {
    free(cache);
}

Runner *runner_new(CodeCache *cache) {
    Runner *runner = malloc(sizeof *runner);
    if (runner) runner->cache = cache;
    return runner;
}

void runner_free(Runner *runner) {
    free(runner);
}

bool code_cache_translates(UNUSED const CodeCache *cache) {
    return false;
}

uint32_t burst_run(UNUSED Runner *runner, Unit *unit, Thread *thread, uint32_t budget) {
    uint32_t count = 0;
    while (count < budget && thread_step_private(unit, thread)) count++;
    return count;
}
