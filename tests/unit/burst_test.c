// Bursts against steps: on random programs, and on those that are hard for the code cache.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "isa/opcodes.h"
#include "private_program.h"
#include "sim/engine/frozen_code.h"
#include "twins.h"
#include "unit.h"

#ifdef __SANITIZE_ADDRESS__
enum { ROUNDS = 5 };
#else
enum { ROUNDS = 16 };
#endif

enum { TEST_UNITS = 2, DATA_WORDS = 2 * PRIVATE_PROGRAM_WORDS };

static const BurstOptions engines[] = {
    {.translate = false},
    {.translate = true},
    {.translate = false, .eager = true},
    {.translate = true, .eager = true},
    {.translate = true, .eager = true, .baseline = true},
};

// Random programs

typedef enum Style { TAME, WILD, RAW_BYTES } Style;

// The data lie right after the code or anywhere else, and LDC reaches the array in the one or in the other.
static Limits frozen_limits(Rng *rng, uint32_t base, uint32_t code_words) {
    Limits limits = {base, base + code_words, base + code_words, 0, 0};
    if (rng_below(rng, 2)) limits.ld0 = (base + DATA_WORDS + rng_below(rng, 4000)) % (ROM_START - DATA_WORDS);
    if (limits.ld0 + DATA_WORDS > ROM_START) limits.ld0 = 0;
    limits.ld1 =
        limits.ld0 + (rng_below(rng, 6) ? DATA_WORDS : PRIVATE_PROGRAM_WORDS + 30 + rng_below(rng, 60));
    limits.sp = limits.ld1 - 12;
    return limits;
}

static Limits random_limits(Rng *rng, uint32_t base, uint32_t words, Style style) {
    Limits limits = {base, MEMORY_WORDS, base, base + DATA_WORDS, 0};
    uint32_t depth = 12;
    switch (rng_below(rng, style == TAME ? 4 : 10)) {
    case 0: break;
    case 1: limits.ld1 = ROM_START; break;
    case 2:
    case 3: // data apart from the code, above or below
        limits.ld0 = rng_below(rng, ROM_START - DATA_WORDS);
        limits.ld1 = limits.ld0 + DATA_WORDS;
        limits.lc1 = base + words + rng_below(rng, 2) * PRIVATE_PROGRAM_WORDS;
        break;
    case 4: limits.lc1 = base + words - rng_below(rng, words < 3 ? words : 3); break;
    case 5: depth = rng_below(rng, 8); break;
    case 6: limits.ld1 = base + words + 12 + rng_below(rng, 16); break; // pushes reach the code
    case 7: limits.ld1 = base + PRIVATE_PROGRAM_WORDS + 20 + rng_below(rng, 40); break; // or the variables
    case 8: limits.ld0 = limits.ld1 - 12 - rng_below(rng, 16); break;
    default: depth = DATA_WORDS - PRIVATE_PROGRAM_WORDS + rng_below(rng, 8); // the data lie above the stack
    }
    limits.sp = limits.ld1 - depth;
    return limits;
}

static uint32_t random_base(Rng *rng) {
    return rng_below(rng, 2) * rng_below(rng, ROM_START - DATA_WORDS);
}

static void install(Twins *twins, Rng *rng, const PrivateProgram *program, Style style, bool frozen) {
    uint32_t base = random_base(rng);
    uint32_t code_words =
        program->word_count + (rng_below(rng, 3) ? 0 : PRIVATE_PROGRAM_WORDS - program->word_count + 12);
    for (uint32_t i = 0; i < DATA_WORDS; i++)
        twins_store(twins, base + i, i < program->word_count ? program->words[i] : rng_operand(rng));
    for (unsigned slot = 0; slot < TEST_THREADS; slot++) {
        Limits limits = frozen ? frozen_limits(rng, base, code_words)
                               : random_limits(rng, base, program->word_count, style);
        for (uint32_t i = 0; frozen && i < PRIVATE_PROGRAM_WORDS + 30; i++)
            twins_store(twins, limits.ld0 + i, rng_operand(rng));
        twins_start(twins, slot, limits);
    }
}

static uint32_t random_budget(Rng *rng) {
    static const uint32_t limits[] = {4, 40, 300, 3000, 3000, 3000};
    return rng_below(rng, 400) ? rng_below(rng, limits[rng_below(rng, COUNT_OF(limits))]) : MAX_BURST;
}

// Stands in for NOW, and starts the thread again after anything else that a burst cannot do.
static void resume(Twins *twins, Rng *rng, unsigned slot, uint32_t words) {
    uint32_t entry = rng_below(rng, 4) ? 0 : rng_below(rng, words * 4 + 1);
    for (unsigned i = 0; i < TWINS; i++) {
        Thread *thread = &twins->sides[i].threads[slot];
        if (thread_can_fetch(thread) && opcode_at(twins->sides[i].memory, thread->ip) == OP_NOW &&
            thread->sp > thread->ld0) {
            unit_store(&twins->sides[i].unit, --thread->sp, entry);
            thread->ip++;
        } else {
            thread->ip = 4 * thread->lc0 + entry;
            thread->sp = twins->first_sp[slot];
        }
    }
}

// Replaces one opcode, as another thread or the debugger might.
static void patch(Twins *twins, Rng *rng, uint32_t words) {
    uint32_t address = twins->sides[0].threads[0].lc0 + rng_below(rng, words);
    Word change = (1 + rng_below(rng, 3)) << 8 * rng_below(rng, 4);
    twins_store(twins, address, twins->sides[0].memory[address] ^ change);
}

// As START does: the last slot gets a thread whose data are the code of the others, or one that leaves it
// frozen.
static void start_another(Twins *twins, Rng *rng) {
    const Thread *first = &twins->sides[0].threads[0];
    Limits limits = {first->lc0, first->lc1, first->lc0, first->lc0 + DATA_WORDS,
                     first->lc0 + DATA_WORDS - 12};
    twins_start(twins, TEST_THREADS - 1,
                rng_below(rng, 3) ? frozen_limits(rng, first->lc0, first->lc1 - first->lc0) : limits);
}

static void random_bytes(PrivateProgram *program, Rng *rng) {
    program->word_count = 4 + rng_below(rng, 60);
    for (uint32_t i = 0; i < program->word_count; i++) {
        Word word = rng_word(rng);
        program->words[i] = rng_below(rng, 2) ? word : word & 0x9f9f9f9f; // small numbers, common opcodes
    }
}

typedef struct Trial {
    CodeCache *cache;
    uint64_t first_seed, seeds;
    uint64_t instructions; // that were compared
    bool hooked, failed;
} Trial;

static bool set_random_hooks(CodeCache *cache, Twins *units, Rng *rng, uint32_t words) {
    static bool stop_at[4 * MEMORY_WORDS];
    const Thread *thread = &units->sides[0].threads[0];
    memset(stop_at, 0, sizeof stop_at);
    stop_at[rng_below(rng, 4 * words)] = stop_at[4 * thread->lc0 + rng_below(rng, 4 * words)] = true;
    BurstHooks hooks = {.log_jumps = rng_below(rng, 2), .stop_at = rng_below(rng, 2) ? stop_at : NULL};
    hooks.stop_at_break = !rng_below(rng, 4);
    hooks.watched_first = rng_below(rng, 2) ? thread->sp - rng_below(rng, 20)
                                            : thread->ld0 + PRIVATE_PROGRAM_WORDS + rng_below(rng, 24);
    hooks.watched_count = rng_below(rng, 3);
    for (unsigned i = 0; i < TEST_UNITS; i++) units[i].hooks = hooks;
    return code_cache_set_hooks(cache, &hooks);
}

static bool try_seed(Trial *trial, Runner *runner, Twins *units, uint64_t seed) {
    Rng rng = {seed};
    Style style = seed % 8 == 7 ? RAW_BYTES : seed % 2 ? WILD : TAME;
    bool frozen = seed % 3;
    PrivateProgram program;
    if (style == RAW_BYTES)
        random_bytes(&program, &rng);
    else
        private_program_generate(&program, &rng, seed % 4 == 1);
    for (unsigned i = 0; i < TEST_UNITS; i++) install(&units[i], &rng, &program, style, frozen);
    if (trial->hooked && !set_random_hooks(trial->cache, units, &rng, program.word_count)) return false;

    for (unsigned burst = 0; burst < 150; burst++) {
        Twins *twins = &units[rng_below(&rng, TEST_UNITS)];
        unsigned slot = rng_below(&rng, TEST_THREADS);
        uint32_t budget = random_budget(&rng);
        int64_t done = twins_run(runner, twins, slot, budget);
        if (done < 0) return false;
        trial->instructions += (uint64_t)done;
        if (done < budget && !twins_step(twins, slot)) resume(twins, &rng, slot, program.word_count);
        if (!rng_below(&rng, frozen ? 200 : 40)) patch(twins, &rng, program.word_count);
        if (frozen && !rng_below(&rng, 40)) start_another(twins, &rng);
    }
    return true;
}

static void *run_trial(void *argument) {
    Trial *trial = argument;
    Runner *runner = runner_new(trial->cache);
    Twins *units = twins_new(TEST_UNITS);
    for (uint64_t seed = trial->first_seed; seed < trial->first_seed + trial->seeds && !trial->failed;
         seed++) {
        trial->failed = !runner || !try_seed(trial, runner, units, seed);
        if (trial->failed) fprintf(stderr, "seed %llu differs\n", (unsigned long long)seed);
    }
    twins_free(units, TEST_UNITS);
    runner_free(runner);
    return NULL;
}

// Runs the same programs on each host thread, all with one cache.
static BurstStatistics compare_programs(BurstOptions options, uint64_t first_seed, uint64_t seeds,
                                        unsigned jobs) {
    CodeCache *cache = code_cache_new(options);
    assert_non_null(cache);
    Trial trials[3];
    pthread_t threads[COUNT_OF(trials)];
    for (unsigned i = 0; i < jobs; i++) {
        trials[i] = (Trial){.cache = cache, .first_seed = first_seed, .seeds = seeds};
        assert_int_equal(pthread_create(&threads[i], NULL, run_trial, &trials[i]), 0);
    }
    for (unsigned i = 0; i < jobs; i++) pthread_join(threads[i], NULL);
    BurstStatistics statistics = code_cache_statistics(cache);
    code_cache_free(cache);
    for (unsigned i = 0; i < jobs; i++) {
        assert_false(trials[i].failed);
        assert_true(trials[i].instructions > 1000 * seeds);
    }
    assert_true(statistics.blocks > seeds);
    assert_in_range(statistics.frozen_blocks, 1, statistics.blocks - 1);
    return statistics;
}

// NOPSIM_ROUNDS asks for a longer search.
TEST(random_programs_run_as_by_steps) {
    enum { SEEDS = 16 };
    const char *wanted = getenv("NOPSIM_ROUNDS");
    uint64_t rounds = wanted ? strtoull(wanted, NULL, 10) : ROUNDS;
    for (uint64_t round = 0; round < rounds; round++)
        for (size_t i = 0; i < COUNT_OF(engines); i++)
            compare_programs(engines[i], (round * COUNT_OF(engines) + i) * SEEDS, SEEDS, 1);
}

TEST(bursts_log_their_jumps_and_stop_where_they_are_asked_to) {
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        Trial trial = {.cache = code_cache_new(engines[i]),
                       .first_seed = 3000000 + 100 * i,
                       .seeds = 60,
                       .hooked = true};
        assert_non_null(trial.cache);
        run_trial(&trial);
        assert_false(trial.failed);
        assert_true(code_cache_statistics(trial.cache).blocks > trial.seeds);
        code_cache_free(trial.cache);
    }
}

TEST(host_threads_share_a_cache_that_keeps_overflowing) {
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        BurstOptions options = engines[i];
        options.cache_bytes = 20000;
        assert_true(compare_programs(options, 1000000, 10, 3).flushes > 0);
    }
}

TEST(more_programs_than_ways_share_the_same_positions) {
    for (size_t i = 0; i < 2; i++) compare_programs(engines[i], 2000000, 100, 1);
}

// Particular programs

enum { SECOND_WORD = 1 - POOL_OFFSET, LONG_RUN = 30 };

// Counts in its second word, which lies between its instructions.
static const int counter[] = {7, OP_UJP, 0, 0, 0, 0, 0, 0, SECOND_WORD, OP_LDINC, OP_POP, -12, OP_UJP};

// Keeps changing the immediate that starts its second word, and sums up what that pushes.
static const int patcher[] = {0, OP_NOP, OP_NOP,      OP_NOP, //
                              0, OP_ADD, SECOND_WORD, OP_LD,  //
                              1, OP_ADD, 64,          OP_OR,  64, OP_XOR, SECOND_WORD, OP_ST, -13, OP_UJP};

typedef struct Bench {
    CodeCache *cache;
    Runner *runner;
    Twins *twins;
} Bench;

static Bench bench_new(BurstOptions options) {
    Bench bench = {.cache = code_cache_new(options), .twins = twins_new(1)};
    assert_non_null(bench.cache);
    bench.runner = runner_new(bench.cache);
    assert_non_null(bench.runner);
    return bench;
}

static void bench_free(Bench *bench) {
    runner_free(bench->runner);
    code_cache_free(bench->cache);
    twins_free(bench->twins, 1);
}

static void bench_load(Bench *bench, uint32_t base, const int *opcodes, size_t count) {
    for (uint32_t i = 0; i < count; i += 4) {
        Word word = 0;
        for (uint32_t j = i; j < i + 4 && j < count; j++) word |= (Word)(uint8_t)opcodes[j] << 8 * (j - i);
        twins_store(bench->twins, base + i / 4, word);
    }
    twins_start(bench->twins, 0, (Limits){base, MEMORY_WORDS, base, base + DATA_WORDS, base + DATA_WORDS});
}

// Gives the number of blocks made so far.
static uint64_t bench_run(Bench *bench, unsigned bursts, uint32_t budget) {
    for (unsigned i = 0; i < bursts; i++)
        assert_int_equal(twins_run(bench->runner, bench->twins, 0, budget), budget);
    return code_cache_statistics(bench->cache).blocks;
}

TEST(a_variable_among_the_code_causes_no_new_blocks) {
    for (size_t i = 0; i < 2; i++) {
        Bench bench = bench_new(engines[i]);
        bench_load(&bench, 0, counter, COUNT_OF(counter));
        assert_in_range(bench_run(&bench, LONG_RUN, MAX_BURST), 1, 6);
        bench_free(&bench);
    }
}

TEST(a_loop_that_patches_itself_is_seldom_decoded) {
    for (size_t i = 0; i < 2; i++) {
        Bench bench = bench_new(engines[i]);
        bench_load(&bench, 0, patcher, COUNT_OF(patcher));
        assert_in_range(bench_run(&bench, LONG_RUN, MAX_BURST), 1, LONG_RUN * MAX_BURST / 10000);
        bench_free(&bench);
    }
}

TEST(relocated_code_and_other_runners_use_the_same_blocks) {
    for (size_t i = 0; i < 2; i++) {
        Bench bench = bench_new(engines[i]);
        bench_load(&bench, 0, counter, COUNT_OF(counter));
        uint64_t blocks = bench_run(&bench, 1, MAX_BURST);
        for (uint32_t base = 1; base < 10000; base += 999) {
            runner_free(bench.runner);
            bench.runner = runner_new(bench.cache);
            bench_load(&bench, base, counter, COUNT_OF(counter));
            assert_int_equal(bench_run(&bench, 1, MAX_BURST), blocks);
        }
        bench_free(&bench);
    }
}

// Sums up an immediate for ever, in code that lies apart from its data.
static const int summer[] = {0, OP_NOP, OP_NOP, OP_NOP, 5, OP_ADD, -3, OP_UJP};
enum { SUMMER_BASE = 100, SUMMER_DATA = 200 };

static void start_summer(Bench *bench, uint32_t base) {
    bench_load(bench, base, summer, COUNT_OF(summer));
    twins_start(bench->twins, 0, (Limits){base, base + 2, SUMMER_DATA, SUMMER_DATA + 8, SUMMER_DATA + 8});
}

TEST(frozen_code_is_known_by_its_contents) {
    for (size_t i = 0; i < 2; i++) {
        Bench bench = bench_new(engines[i]);
        start_summer(&bench, SUMMER_BASE);
        uint64_t blocks = bench_run(&bench, 1, MAX_BURST);
        assert_int_equal(code_cache_statistics(bench.cache).frozen_blocks, blocks);
        start_summer(&bench, SUMMER_BASE + 7);
        assert_int_equal(bench_run(&bench, 1, MAX_BURST), blocks);
        for (Word immediate = 6; immediate < 6 + MAX_FROZEN + 8; immediate++) {
            twins_store(bench.twins, SUMMER_BASE + 8,
                        (bench.twins->sides[0].memory[SUMMER_BASE + 8] & ~0xffu) | immediate);
            assert_true(bench_run(&bench, 1, 3000) > blocks);
        }
        BurstStatistics statistics = code_cache_statistics(bench.cache);
        assert_in_range(statistics.frozen_blocks, MAX_FROZEN, statistics.blocks - 8);
        bench_free(&bench);
    }
}

TEST(threads_of_a_unit_may_have_different_frozen_code) {
    static const int other[] = {0, OP_NOP, OP_NOP, OP_NOP, 9, OP_SUB, -3, OP_UJP};
    Bench bench = bench_new(engines[1]);
    bench_load(&bench, 0, other, COUNT_OF(other));
    start_summer(&bench, SUMMER_BASE);
    twins_start(bench.twins, 1, (Limits){0, 2, 2, 10, 10});
    bench_run(&bench, 1, MAX_BURST);
    assert_int_equal(twins_run(bench.runner, bench.twins, 1, MAX_BURST), MAX_BURST);
    bench_free(&bench);
}

// The other thread's stack is the word with the immediate, and it counts that up.
TEST(a_thread_started_over_frozen_code_thaws_it) {
    static const int changer[] = {1, OP_ADD, OP_STOP};
    for (size_t i = 0; i < 2; i++) {
        Bench bench = bench_new(engines[i]);
        bench_load(&bench, 0, changer, COUNT_OF(changer));
        start_summer(&bench, SUMMER_BASE);
        assert_true(bench_run(&bench, 1, MAX_BURST) > 0);
        twins_start(bench.twins, 1, (Limits){0, 1, SUMMER_BASE, SUMMER_BASE + 2, SUMMER_BASE + 1});
        bench_run(&bench, 1, MAX_BURST);
        assert_int_equal(twins_run(bench.runner, bench.twins, 1, MAX_BURST), 2);
        bench_run(&bench, 1, MAX_BURST);
        bench_free(&bench);
    }
}

TEST(only_a_thread_that_shares_no_memory_with_a_ready_one_runs_long_bursts) {
    Bench bench = bench_new(engines[1]);
    start_summer(&bench, SUMMER_BASE);
    Side *side = &bench.twins->sides[0];
    Thread *thread = &side->threads[0];
    side->unit.ready = 3;
    const struct {
        uint32_t other_data;
        uint64_t cycles;
        uint32_t length;
    } cases[] = {{SUMMER_DATA + 8, 0, MAX_BURST},
                 {SUMMER_DATA + 8, 24 * (uint64_t)MAX_BURST, 3 * MAX_BURST},
                 {SUMMER_DATA + 8, UINT32_MAX, MAX_LONG_BURST},
                 {SUMMER_DATA + 7, UINT32_MAX, MAX_BURST},
                 {SUMMER_BASE + 1, UINT32_MAX, MAX_BURST}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint32_t data = cases[i].other_data;
        twins_start(bench.twins, 1, (Limits){0, 1, data, data + 1, data + 1});
        thread->cycles = cases[i].cycles;
        assert_int_equal(burst_run(bench.runner, &side->unit, thread, MAX_LONG_BURST), cases[i].length);
    }
    bench_free(&bench);
}

// Each loop is recorded with a harmless operand, and leaves a constant of another kind for its second round.
TEST(an_unrolled_loop_does_not_trust_the_recording) {
    static const int loops[][12] = {
        {1, OP_EVCLEAR, 2, OP_FJP, OP_NOP, 0, -5, OP_UJP},
        {1, OP_EVCLEAR, OP_LD, OP_POP, -64, 1, OP_SUB, -6, OP_UJP},
        {1, OP_EVCLEAR, OP_LDC, OP_POP, -64, 1, OP_SUB, -6, OP_UJP},
        {1, OP_EVCLEAR, OP_DUP, OP_UDIV, OP_POP, OP_POP, 0, -6, OP_UJP},
    };
    for (size_t i = 2; i < COUNT_OF(engines); i++) {
        for (size_t loop = 0; loop < COUNT_OF(loops); loop++) {
            Bench bench = bench_new(engines[i]);
            for (unsigned run = 0; run < 2; run++) {
                bench_load(&bench, 100, loops[loop], COUNT_OF(loops[0]));
                assert_in_range(twins_run(bench.runner, bench.twins, 0, 1000), 8, 1000);
            }
            bench_free(&bench);
        }
    }
}

// Each instruction meets all these words in one block, which was made for harmless ones.
TEST(arithmetic_holds_at_the_edges) {
    static const Word edges[] = {3, 0, 1, 31, 32, 33, 0x7fffffff, 0x80000000, 0xfffffff9, 0xffffffff};
    enum { EDGES = COUNT_OF(edges) };
    for (size_t i = 2; i < COUNT_OF(engines); i++) {
        Bench bench = bench_new(engines[i]);
        for (int opcode = FIRST_OPCODE; opcode < FIRST_ILLEGAL; opcode++) {
            if (opcode_info((uint8_t)opcode).class != CLASS_ALU) continue;
            const int program[] = {0, OP_LD, 1, OP_LD, 2, OP_LD, opcode, OP_STOP};
            for (unsigned pick = 0; pick < EDGES * EDGES * EDGES;
                 pick += opcode_info((uint8_t)opcode).pops < 3 ? EDGES : 3) {
                bench_load(&bench, 0, program, COUNT_OF(program));
                for (unsigned j = 0, rest = pick; j < 3; j++, rest /= EDGES)
                    twins_store(bench.twins, POOL_OFFSET + j, edges[rest % EDGES]);
                assert_in_range(twins_run(bench.runner, bench.twins, 0, MAX_BURST), 6, 7);
            }
        }
        bench_free(&bench);
    }
}

TEST(without_executable_memory_blocks_are_interpreted) {
    Bench bench =
        bench_new((BurstOptions){.translate = true, .cache_bytes = SIZE_MAX / 2}); // no host grants it
    assert_false(code_cache_translates(bench.cache));
    assert_non_null(code_cache_fallback_reason(bench.cache));
    bench_load(&bench, 0, counter, COUNT_OF(counter));
    assert_true(bench_run(&bench, 1, MAX_BURST) > 0);
    bench_free(&bench);
}

// The parent makes blocks, then the child makes others, and then the parent runs its own again.
TEST(a_forked_process_leaves_the_code_of_its_parent_alone) {
    Bench bench = bench_new((BurstOptions){.translate = true, .eager = true});
    int turn[2];
    assert_int_equal(pipe(turn), 0);
    pid_t child = fork();
    assert_true(child >= 0);
    char go = 0;
    if (!child) {
        bench_load(&bench, 0, patcher, COUNT_OF(patcher));
        _exit(read(turn[0], &go, 1) != 1 || twins_run(bench.runner, bench.twins, 0, 1000) != 1000);
    }
    bench_load(&bench, 0, counter, COUNT_OF(counter));
    bench_run(&bench, 1, 1000);
    assert_int_equal(write(turn[1], &go, 1), 1);
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    bench_run(&bench, 1, 1000);
    close(turn[0]);
    close(turn[1]);
    bench_free(&bench);
}

TEST(no_address_is_both_writable_and_executable) {
    Bench bench = bench_new((BurstOptions){.translate = true});
    bench_load(&bench, 0, counter, COUNT_OF(counter));
    assert_true(bench_run(&bench, 1, MAX_BURST) > 0);
    FILE *maps = fopen("/proc/self/maps", "r");
    assert_non_null(maps);
    unsigned translated = 0;
    for (char access[5]; fscanf(maps, "%*s %4s%*[^\n]", access) == 1;) {
        assert_false(access[1] == 'w' && access[2] == 'x');
        translated += !strcmp(access, "r-xs");
    }
    fclose(maps);
    assert_int_equal(translated, code_cache_translates(bench.cache));
    bench_free(&bench);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_run_as_by_steps),
        cmocka_unit_test(bursts_log_their_jumps_and_stop_where_they_are_asked_to),
        cmocka_unit_test(host_threads_share_a_cache_that_keeps_overflowing),
        cmocka_unit_test(more_programs_than_ways_share_the_same_positions),
        cmocka_unit_test(a_variable_among_the_code_causes_no_new_blocks),
        cmocka_unit_test(a_loop_that_patches_itself_is_seldom_decoded),
        cmocka_unit_test(relocated_code_and_other_runners_use_the_same_blocks),
        cmocka_unit_test(frozen_code_is_known_by_its_contents),
        cmocka_unit_test(threads_of_a_unit_may_have_different_frozen_code),
        cmocka_unit_test(a_thread_started_over_frozen_code_thaws_it),
        cmocka_unit_test(only_a_thread_that_shares_no_memory_with_a_ready_one_runs_long_bursts),
        cmocka_unit_test(an_unrolled_loop_does_not_trust_the_recording),
        cmocka_unit_test(arithmetic_holds_at_the_edges),
        cmocka_unit_test(without_executable_memory_blocks_are_interpreted),
        cmocka_unit_test(a_forked_process_leaves_the_code_of_its_parent_alone),
        cmocka_unit_test(no_address_is_both_writable_and_executable),
    };
#ifdef __SANITIZE_THREAD__
    cmocka_set_test_filter("host_threads_*"); // it can find nothing in the others, which would take a minute
#endif
    return cmocka_run_group_tests(tests, NULL, NULL);
}
