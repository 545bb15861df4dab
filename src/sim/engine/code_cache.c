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
    backend->write_trampoline(&code);
    const void *trampoline = code_memory_add(&generation->code_memory, &code);
    code.size = 0;
    backend->write_missing_block(&code);
    generation->missing_block = code_memory_add(&generation->code_memory, &code);
    buffer_free(&code);
    if (!trampoline || !generation->missing_block) return;
    memcpy(&generation->run, &trampoline, sizeof trampoline);
    generation->translates = true;
}

static Generation *generation_new(const CodeCache *cache) {
    Generation *generation = malloc(sizeof *generation);
    if (!generation) return NULL;
    *generation = (Generation){
        .run = interpret_blocks, .unused_way = FIRST_COMPARED_WAY + 1, .users = 1, .arena.sparse = true};
    BlockPlace(*tables)[CODE_POSITIONS] =
        arena_allocate(&generation->arena, FIRST_FROZEN_WAY * sizeof *tables);
    if (!tables) {
        arena_free(&generation->arena);
        free(generation);
        return NULL;
    }
    for (unsigned way = 0; way < WAYS; way++)
        atomic_init(&generation->tables[way], tables[way < FIRST_FROZEN_WAY ? way : NO_WAY]);
    if (cache->options.translate) prepare_translation(generation, cache);
    return generation;
}

static void generation_release(Generation *generation) {
    ASSERT(generation->users);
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
    ASSERT(!cache->runners && cache->newest->users == 1);
    generation_release(cache->newest);
    frozen_set_free(&cache->frozen);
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
    cache->statistics.frozen_blocks += ir->guards.frozen;
    return block;
}

static bool allocate_frozen_way(Generation *generation, unsigned way, uint32_t positions) {
    BlockPlace *table = arena_allocate(&generation->arena, CODE_POSITIONS * sizeof *table);
    HostEntry *entries =
        generation->translates ? arena_allocate(&generation->arena, positions * sizeof *entries) : NULL;
    if (!table || (generation->translates && !entries)) return false;
    for (uint32_t ip = 0; entries && ip < positions; ip++)
        atomic_init(&entries[ip], generation->missing_block);
    generation->entries[way - FIRST_FROZEN_WAY] = entries;
    atomic_store_explicit(&generation->tables[way], table, memory_order_release);
    return true;
}

static bool open_frozen_way(Runner *runner, unsigned way) {
    Generation *generation = runner->generation;
    pthread_mutex_lock(&runner->cache->lock);
    bool is_open = way_table(generation, way) != way_table(generation, NO_WAY) ||
                   allocate_frozen_way(generation, way, 4 * runner->ir.guards.code_words);
    pthread_mutex_unlock(&runner->cache->lock);
    return is_open;
}

// Outside the lock, so that host threads translate at the same time.
static bool write_block(Runner *runner, unsigned way) {
    const Ir *ir = &runner->ir;
    Buffer *code = &runner->scratch;
    ASSERT(ir->guards.frozen == (way >= FIRST_FROZEN_WAY));
    if (ir->guards.frozen && !open_frozen_way(runner, way)) return false;
    code->size = 0;
    code->failed = false;
    const HostEntry *entries = ir->guards.frozen ? runner->generation->entries[way - FIRST_FROZEN_WAY] : NULL;
    if (runner->generation->translates)
        host_backend()->translate(ir, runner->cache->features, entries, code);
    else
        interpret_prepare(ir, code);
    return !code->failed;
}

const Block *cache_add(Runner *runner, unsigned way) {
    CodeCache *cache = runner->cache;
    if (!write_block(runner, way)) return NULL;
    pthread_mutex_lock(&cache->lock);
    const Block *block =
        runner->generation == cache->newest ? keep(cache, &runner->ir, &runner->scratch) : NULL;
    if (runner->generation != cache->newest) move_to_newest(cache, &runner->generation);
    pthread_mutex_unlock(&cache->lock);
    return block;
}

void cache_enter(Generation *generation, unsigned way, const Block *block) {
    uint32_t ip = block->guards.ip;
    ASSERT(way_table(generation, way) != way_table(generation, NO_WAY) &&
           block->guards.frozen == (way >= FIRST_FROZEN_WAY));
    atomic_store_explicit(&way_table(generation, way)[ip], block, memory_order_release);
    if (block->guards.frozen) {
        HostEntry *entries = generation->entries[way - FIRST_FROZEN_WAY];
        if (entries) atomic_store_explicit(&entries[ip], block->host_code, memory_order_release);
        return;
    }
    unsigned unused = atomic_load(&generation->unused_way);
    while (unused <= way && !atomic_compare_exchange_weak(&generation->unused_way, &unused, way + 1)) {
    }
}
