// burst_run against its definition: a loop over thread_step_private on a twin of the unit.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/burst.h"
#include "machine/private.h"
#include "private_program.h"
#include "unit.h"

enum { TWINS = 2, TEST_THREADS = 3, TEST_UNITS = 2, DATA_WORDS = 2 * PRIVATE_PROGRAM_WORDS };

static const BurstOptions engines[] = {
    {.translate = false},
    {.translate = true},
    {.translate = false, .eager = true},
    {.translate = true, .eager = true},
    {.translate = true, .eager = true, .baseline = true},
};

typedef struct Side {
    Unit unit;
    Thread threads[TEST_THREADS];
    Word memory[MEMORY_WORDS];
} Side;

typedef struct Twins {
    Side sides[TWINS]; // by bursts, by steps
    uint32_t first_sp[TEST_THREADS];
} Twins;

static Twins *twins_new(size_t count) {
    Twins *twins = aligned_alloc(CACHE_LINE, count * sizeof *twins);
    if (!twins) abort();
    memset(twins, 0, count * sizeof *twins);
    for (size_t i = 0; i < count * TWINS; i++) {
        Side *side = &twins[i / TWINS].sides[i % TWINS];
        side->unit.memory = side->memory;
    }
    return twins;
}

static void poke(Twins *twins, uint32_t address, Word word) {
    for (unsigned i = 0; i < TWINS; i++) unit_store(&twins->sides[i].unit, address, word);
}

typedef struct Limits {
    uint32_t lc0, lc1, ld0, ld1, sp;
} Limits;

static void start(Twins *twins, unsigned slot, Limits limits) {
    twins->first_sp[slot] = limits.sp;
    for (unsigned i = 0; i < TWINS; i++)
        twins->sides[i].threads[slot] = (Thread){.ip = 4 * limits.lc0,
                                                 .sp = limits.sp,
                                                 .lc0 = limits.lc0,
                                                 .lc1 = limits.lc1,
                                                 .ld0 = limits.ld0,
                                                 .ld1 = limits.ld1};
}

static bool same_state(const Thread *first, const Thread *second) {
    bool same = first->ip == second->ip && first->sp == second->sp && first->cycles == second->cycles &&
                !memcmp(first->events, second->events, sizeof first->events);
    for (unsigned i = 0; i < PORTS; i++) same &= first->ports[i].destination == second->ports[i].destination;
    return same;
}

// Gives the number of instructions, or -1 if the twins came to differ.
static int64_t run_both(Runner *runner, Twins *twins, unsigned slot, uint32_t budget) {
    Side *fast = &twins->sides[0], *plain = &twins->sides[1];
    uint32_t done = burst_run(runner, &fast->unit, &fast->threads[slot], budget), expected = 0;
    while (expected < budget && thread_step_private(&plain->unit, &plain->threads[slot])) expected++;
    bool same = done == expected && same_state(&fast->threads[slot], &plain->threads[slot]) &&
                !memcmp(fast->memory, plain->memory, sizeof fast->memory);
    return same ? (int64_t)done : -1;
}

// Random programs

typedef enum Style { TAME, WILD, RAW_BYTES } Style;

static Limits random_limits(Dice *dice, uint32_t base, uint32_t words, Style style) {
    Limits limits = {base, MEMORY_WORDS, base, base + DATA_WORDS, 0};
    uint32_t depth = 12;
    switch (dice_below(dice, style == TAME ? 4 : 10)) {
    case 0: break;
    case 1: limits.ld1 = ROM_START; break;
    case 2:
    case 3: // data apart from the code, above or below
        limits.ld0 = dice_below(dice, ROM_START - DATA_WORDS);
        limits.ld1 = limits.ld0 + DATA_WORDS;
        limits.lc1 = base + words + dice_below(dice, 2) * PRIVATE_PROGRAM_WORDS;
        break;
    case 4: limits.lc1 = base + words - dice_below(dice, words < 3 ? words : 3); break;
    case 5: depth = dice_below(dice, 8); break;
    case 6: limits.ld1 = base + words + 12 + dice_below(dice, 16); break; // pushes reach the code
    case 7: limits.ld1 = base + PRIVATE_PROGRAM_WORDS + 20 + dice_below(dice, 40); break; // or the variables
    case 8: limits.ld0 = limits.ld1 - 12 - dice_below(dice, 16); break;
    default: depth = DATA_WORDS - PRIVATE_PROGRAM_WORDS + dice_below(dice, 8); // the data lie above the stack
    }
    limits.sp = limits.ld1 - depth;
    return limits;
}

static uint32_t random_base(Dice *dice) {
    return dice_below(dice, 2) * dice_below(dice, ROM_START - DATA_WORDS);
}

static void install(Twins *twins, Dice *dice, const PrivateProgram *program, Style style) {
    uint32_t base = random_base(dice);
    for (uint32_t i = 0; i < DATA_WORDS; i++)
        poke(twins, base + i, i < program->word_count ? program->words[i] : dice_operand(dice));
    for (unsigned slot = 0; slot < TEST_THREADS; slot++)
        start(twins, slot, random_limits(dice, base, program->word_count, style));
}

static uint32_t random_budget(Dice *dice) {
    static const uint32_t limits[] = {4, 40, 300, 3000, 3000, 3000};
    return dice_below(dice, 400) ? dice_below(dice, limits[dice_below(dice, COUNT_OF(limits))]) : MAX_BURST;
}

// Stands in for NOW, and starts the thread again after anything else that a burst cannot do.
static void resume(Twins *twins, Dice *dice, unsigned slot, uint32_t words) {
    uint32_t entry = dice_below(dice, 4) ? 0 : dice_below(dice, 4 * words);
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
static void patch(Twins *twins, Dice *dice, uint32_t words) {
    uint32_t address = twins->sides[0].threads[0].lc0 + dice_below(dice, words);
    Word change = (1 + dice_below(dice, 3)) << 8 * dice_below(dice, 4);
    poke(twins, address, twins->sides[0].memory[address] ^ change);
}

static void random_bytes(PrivateProgram *program, Dice *dice) {
    program->word_count = 4 + dice_below(dice, 60);
    for (uint32_t i = 0; i < program->word_count; i++) {
        Word word = dice_word(dice);
        program->words[i] = dice_below(dice, 2) ? word : word & 0x9f9f9f9f; // small numbers, common opcodes
    }
}

typedef struct Trial {
    CodeCache *cache;
    uint64_t first_seed, seeds;
    uint64_t instructions; // that were compared
    bool failed;
} Trial;

static bool try_seed(Trial *trial, Runner *runner, Twins *units, uint64_t seed) {
    Dice dice = {seed};
    Style style = seed % 8 == 7 ? RAW_BYTES : seed % 2 ? WILD : TAME;
    PrivateProgram program;
    if (style == RAW_BYTES)
        random_bytes(&program, &dice);
    else
        private_program_generate(&program, &dice, seed % 4 == 1);
    for (unsigned i = 0; i < TEST_UNITS; i++) install(&units[i], &dice, &program, style);

    for (unsigned burst = 0; burst < 150; burst++) {
        Twins *twins = &units[dice_below(&dice, TEST_UNITS)];
        unsigned slot = dice_below(&dice, TEST_THREADS);
        uint32_t budget = random_budget(&dice);
        int64_t done = run_both(runner, twins, slot, budget);
        if (done < 0) return false;
        trial->instructions += (uint64_t)done;
        if (done < budget) resume(twins, &dice, slot, program.word_count);
        if (!dice_below(&dice, 40)) patch(twins, &dice, program.word_count);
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
    free(units);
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
    return statistics;
}

// NOPSIM_ROUNDS asks for a longer search.
TEST(random_programs_run_as_by_steps) {
    enum { SEEDS = 16 };
    const char *wanted = getenv("NOPSIM_ROUNDS");
    uint64_t rounds = wanted ? strtoull(wanted, NULL, 10) : 30;
    for (uint64_t round = 0; round < rounds; round++)
        for (size_t i = 0; i < COUNT_OF(engines); i++)
            compare_programs(engines[i], (round * COUNT_OF(engines) + i) * SEEDS, SEEDS, 1);
}

TEST(host_threads_share_a_cache_that_keeps_overflowing) {
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        BurstOptions options = engines[i];
        options.cache_bytes = 100000;
        assert_true(compare_programs(options, 1000000, 48, 3).flushes > 0);
    }
}

TEST(more_programs_than_ways_share_the_same_positions) {
    for (size_t i = 0; i < 2; i++) compare_programs(engines[i], 2000000, 300, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_run_as_by_steps),
        cmocka_unit_test(host_threads_share_a_cache_that_keeps_overflowing),
        cmocka_unit_test(more_programs_than_ways_share_the_same_positions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
