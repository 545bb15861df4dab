#include "sim/engine/code_cache.h"

#include <stdlib.h>
#include <string.h>

#include "sim/engine/interp/interpret.h"
#include "sim/engine/runner.h"

enum { DEFAULT_CACHE_BYTES = 32 * 1024 * 1024, TRAMPOLINE_BYTES = 4096 };

static void prepare_translation(Generation *generation, const CodeCache *cache) {
    const Backend *backend = host_backend();
    if (!backend ||
        !code_memory_open(&generation->code_memory, cache->options.cache_bytes + TRAMPOLINE_BYTES))
        return;
    Buffer code = {0};
    backend->write_trampoline(cache->features, &code);
    const void *trampoline = code_memory_add(&generation->code_memory, &code);
    buffer_free(&code);
    if (!trampoline) return;
    memcpy(&generation->run, &trampoline, sizeof trampoline);
    generation->translates = true;
}

static Generation *generation_new(const CodeCache *cache) {
    Generation *generation = malloc(sizeof *generation);
    if (!generation) return NULL;
    *generation = (Generation){.run = interpret_blocks, .ways_in_use = 1, .users = 1, .arena.sparse = true};
    generation->tables = arena_allocate(&generation->arena, WAYS * sizeof *generation->tables);
    if (!generation->tables) {
        arena_free(&generation->arena);
        free(generation);
        return NULL;
    }
    if (cache->options.translate) prepare_translation(generation, cache);
    return generation;
}

static void generation_release(Generation *generation) {
    if (--generation->users) return;
    code_memory_close(&generation->code_memory);
    arena_free(&generation->arena);
    free(generation);
}

CodeCache *code_cache_new(BurstOptions options) {
    if (!options.cache_bytes) options.cache_bytes = DEFAULT_CACHE_BYTES;
    CodeCache *cache = malloc(sizeof *cache);
    if (!cache) return NULL;
    *cache = (CodeCache){.options = options, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (host_backend() && !options.baseline) cache->features = host_backend()->features();
    cache->newest = generation_new(cache);
    if (!cache->newest) {
        free(cache);
        return NULL;
    }
    cache->translates = cache->newest->translates;
    return cache;
}

void code_cache_free(CodeCache *cache) {
    if (!cache) return;
    generation_release(cache->newest);
    pthread_mutex_destroy(&cache->lock);
    free(cache->stop_at);
    free(cache);
}

bool code_cache_translates(const CodeCache *cache) {
    return cache->translates;
}

BurstStatistics code_cache_statistics(CodeCache *cache) {
    pthread_mutex_lock(&cache->lock);
    BurstStatistics statistics = cache->statistics;
    pthread_mutex_unlock(&cache->lock);
    return statistics;
}

const char *code_cache_fallback_reason(const CodeCache *cache) {
    if (cache->translates || !cache->options.translate) return NULL;
    return host_backend() ? "the host refuses to map executable memory"
                          : "the JIT makes code only for x86-64";
}

void cache_join(CodeCache *cache, Runner *runner) {
    pthread_mutex_lock(&cache->lock);
    runner->cache = cache;
    runner->generation = cache->newest;
    cache->newest->users++;
    runner->next = cache->runners;
    cache->runners = runner;
    pthread_mutex_unlock(&cache->lock);
}

void cache_leave(Runner *runner) {
    CodeCache *cache = runner->cache;
    pthread_mutex_lock(&cache->lock);
    Runner **link = &cache->runners;
    while (*link != runner) link = &(*link)->next;
    *link = runner->next;
    generation_release(runner->generation);
    pthread_mutex_unlock(&cache->lock);
}

// Without memory for a new generation the old one stays in service.
static bool renew(CodeCache *cache) {
    Generation *fresh = generation_new(cache);
    if (!fresh) return false;
    generation_release(cache->newest);
    cache->newest = fresh;
    cache->statistics.flushes++;
    return true;
}

static void move_to_newest(CodeCache *cache, Generation **generation) {
    cache->newest->users++;
    generation_release(*generation);
    *generation = cache->newest;
}

static bool same_hooks(const BurstHooks *x, const BurstHooks *y) {
    bool same_stops = x->stop_at && y->stop_at
                          ? !memcmp(x->stop_at, y->stop_at, CODE_POSITIONS * sizeof(bool))
                          : x->stop_at == y->stop_at;
    return same_stops && x->log_jumps == y->log_jumps && x->stop_at_break == y->stop_at_break &&
           x->watched_first == y->watched_first && x->watched_count == y->watched_count;
}

bool code_cache_set_hooks(CodeCache *cache, const BurstHooks *hooks) {
    if (same_hooks(&cache->hooks, hooks)) return true;
    bool *stop_at = hooks->stop_at ? malloc(CODE_POSITIONS * sizeof(bool)) : NULL;
    if ((hooks->stop_at && !stop_at) || !renew(cache)) {
        free(stop_at);
        return false;
    }
    if (stop_at) memcpy(stop_at, hooks->stop_at, CODE_POSITIONS * sizeof(bool));
    free(cache->stop_at);
    cache->hooks = *hooks;
    cache->hooks.stop_at = cache->stop_at = stop_at;
    for (Runner *runner = cache->runners; runner; runner = runner->next)
        move_to_newest(cache, &runner->generation);
    return true;
}

// Lays out the block, its threaded code if it has any, and its pairs.
static const Block *keep(CodeCache *cache, const Ir *ir, const Buffer *code) {
    Generation *generation = cache->newest;
    size_t threaded_size = generation->translates ? 0 : code->size,
           pairs_size = ir->pair_count * sizeof(CodePair);
    size_t size = sizeof(Block) + pairs_size + code->size + 2 * (size_t)CACHE_LINE;
    if (size > cache->options.cache_bytes - generation->size) {
        renew(cache);
        return NULL;
    }
    generation->size += size;
    Block *block = arena_allocate(&generation->arena, sizeof *block + threaded_size + pairs_size);
    if (!block) return NULL;
    char *threaded = memcpy(block + 1, code->data, threaded_size);
    *block =
        (Block){.host_code = generation->translates ? code_memory_add(&generation->code_memory, code) : NULL,
                .pairs = memcpy(threaded + threaded_size, ir->pairs, pairs_size),
                .pair_count = ir->pair_count,
                .guards = ir->guards};
    if (generation->translates && !block->host_code) { // a forked process has taken the room
        renew(cache);
        return NULL;
    }
    cache->statistics.blocks++;
    return block;
}

const Block *cache_add(CodeCache *cache, Generation **generation, const Ir *ir, Buffer *scratch) {
    scratch->size = 0;
    scratch->failed = false;
    if ((*generation)->translates)
        host_backend()->translate(ir, cache->features, scratch);
    else
        interpret_prepare(ir, scratch);
    if (scratch->failed) return NULL;

    pthread_mutex_lock(&cache->lock);
    const Block *block = *generation == cache->newest ? keep(cache, ir, scratch) : NULL;
    if (*generation != cache->newest) move_to_newest(cache, generation);
    pthread_mutex_unlock(&cache->lock);
    return block;
}
