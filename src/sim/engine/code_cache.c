#include "sim/engine/code_cache.h"

#include <stdlib.h>
#include <string.h>

#include "sim/engine/interp/interpret.h"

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

Generation *cache_join(CodeCache *cache) {
    pthread_mutex_lock(&cache->lock);
    Generation *generation = cache->newest;
    generation->users++;
    pthread_mutex_unlock(&cache->lock);
    return generation;
}

void cache_leave(CodeCache *cache, Generation *generation) {
    pthread_mutex_lock(&cache->lock);
    generation_release(generation);
    pthread_mutex_unlock(&cache->lock);
}

// Without memory for a new generation the full one stays in service.
static void renew(CodeCache *cache) {
    Generation *fresh = generation_new(cache);
    if (!fresh) return;
    generation_release(cache->newest);
    cache->newest = fresh;
    cache->statistics.flushes++;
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
    if (generation->translates && !block->host_code) return NULL;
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
    if (*generation != cache->newest) {
        generation_release(*generation);
        *generation = cache->newest;
        cache->newest->users++;
    }
    pthread_mutex_unlock(&cache->lock);
    return block;
}
