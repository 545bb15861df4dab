// Every engine and job count against the step engine, on seeded random programs.
// NOPSIM_SEEDS=FIRST-LAST runs other seeds than the usual ones, and an argument such as "*traffic*" chooses
// tests.
#include "unit.h"

#include <inttypes.h>
#include <stdlib.h>

#include "agreement.h"
#include "random_traffic.h"
#include "sim/observe/filter.h"

typedef struct Tally {
    uint64_t runs, raced, shared_units, endings[NETWORK_OUT_OF_MEMORY + 1];
    Counters counters;
} Tally;

typedef bool Generator(uint64_t seed, RandomMachine *machine, Error *error);

static bool random_processor(uint64_t seed, RandomMachine *machine, Error *error) {
    return random_machine(seed, false, machine, error);
}

static bool random_network(uint64_t seed, RandomMachine *machine, Error *error) {
    return random_machine(seed, true, machine, error);
}

static void check_seed(uint64_t seed, Generator *generate, const RunVariant *ways, size_t count,
                       Tally *tally) {
    RandomMachine machine;
    Error error;
    if (!generate(seed, &machine, &error)) fail_msg("seed %" PRIu64 ": %s", seed, error.message);
    Agreement agreement;
    if (!check_agreement(machine.setup, ways, count, &agreement, &error))
        fail_msg("seed %" PRIu64 ": %s", seed, error.message);
    tally->runs++;
    tally->shared_units += agreement.raced ? 0 : agreement.shared_units;
    tally->raced += agreement.raced;
    tally->endings[agreement.ending] += !agreement.raced;
#define X(name, meaning) tally->counters.name += agreement.raced ? 0 : agreement.counters.name;
    COUNTERS(X)
#undef X
    random_machine_free(&machine);
}

// One processor starts no host thread, so ThreadSanitizer has little to find there.
#ifdef __SANITIZE_THREAD__
enum { ONE_PROCESSOR_SEEDS = 24 };
#else
enum { ONE_PROCESSOR_SEEDS = 300 };
#endif

static Tally check_seeds(uint64_t usual_count, Generator *generate, const RunVariant *ways, size_t count) {
    Ranges seeds = {.range = {{1, usual_count}}};
    Error error;
    const char *chosen = getenv("NOPSIM_SEEDS");
    if (chosen && !ranges_parse(&seeds, chosen, &error)) fail_msg("NOPSIM_SEEDS: %s", error.message);
    Tally tally = {0};
    for (uint64_t seed = seeds.range[0].first; seed <= seeds.range[0].last; seed++)
        check_seed(seed, generate, ways, count, &tally);
    print_message("%" PRIu64 " programs, %" PRIu64 " of them with races; the others: %" PRIu64
                  " instructions, %" PRIu64 " threads, %" PRIu64 " faults, %" PRIu64 " paths\n",
                  tally.runs, tally.raced, tally.counters.instructions, tally.counters.threads_started,
                  tally.counters.faults, tally.counters.paths);
    // The comparison means something only if the programs get somewhere.
    assert_true(tally.raced * 4 < tally.runs);
    assert_true(tally.endings[NETWORK_QUIET] && tally.endings[NETWORK_AT_LIMIT] &&
                tally.endings[NETWORK_HALTED]);
    assert_true(tally.counters.threads_started > 2 * tally.runs && tally.counters.paths > 20 * tally.runs);
    return tally;
}

TEST(engines_agree_on_one_processor) {
    const RunVariant ways[] = {
        {ENGINE_INTERP, 1, 0}, {ENGINE_JIT, 1, 0}, {ENGINE_JIT_EAGER, 1, 0}, {ENGINE_JIT, 1, 777}};
    Tally tally = check_seeds(ONE_PROCESSOR_SEEDS, random_processor, ways, COUNT_OF(ways));
    assert_true(tally.counters.faults > tally.runs / 4);
}

TEST(engines_and_jobs_agree_on_networks) {
    const RunVariant ways[] = {
        {ENGINE_INTERP, 1, 0}, {ENGINE_JIT, 2, 0}, {ENGINE_JIT_EAGER, 5, 0}, {ENGINE_STEP, 2, 1001}};
    Tally tally = check_seeds(60, random_network, ways, COUNT_OF(ways));
    assert_true(tally.counters.faults > tally.runs / 4);
    assert_true(tally.counters.link_tokens > 50 * tally.runs);
}

TEST(engines_agree_on_dense_traffic_and_shared_images) {
    const RunVariant ways[] = {{ENGINE_JIT_EAGER, 1, 0}, {ENGINE_INTERP, 1, 0}, {ENGINE_JIT_EAGER, 1, 20011}};
    Tally tally = check_seeds(80, random_traffic, ways, COUNT_OF(ways));
    assert_true(tally.counters.link_tokens > 200 * tally.runs && tally.shared_units > 4 * tally.runs);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(engines_agree_on_one_processor),
                                       cmocka_unit_test(engines_and_jobs_agree_on_networks),
                                       cmocka_unit_test(engines_agree_on_dense_traffic_and_shared_images)};
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
