// Every engine and job count against the step engine, on seeded random programs.
// NOPSIM_SEEDS=FIRST-LAST runs other seeds than the usual ones.
#include "unit.h"

#include <inttypes.h>
#include <stdlib.h>

#include "agreement.h"
#include "random_machine.h"
#include "sim/observe/filter.h"

typedef struct Tally {
    uint64_t runs, raced, endings[NETWORK_OUT_OF_MEMORY + 1];
    Counters counters;
} Tally;

static void check_seed(uint64_t seed, bool network, const RunVariant *ways, size_t count, Tally *tally) {
    RandomMachine machine;
    Error error;
    if (!random_machine(seed, network, &machine, &error))
        fail_msg("seed %" PRIu64 ": %s", seed, error.message);
    Agreement agreement;
    if (!check_agreement(machine.setup, ways, count, &agreement, &error))
        fail_msg("seed %" PRIu64 ": %s", seed, error.message);
    tally->runs++;
    tally->raced += agreement.raced;
    tally->endings[agreement.ending] += !agreement.raced;
#define X(name, meaning) tally->counters.name += agreement.raced ? 0 : agreement.counters.name;
    COUNTERS(X)
#undef X
    random_machine_free(&machine);
}

static Tally check_seeds(uint64_t usual_count, bool network, const RunVariant *ways, size_t count) {
    Ranges seeds = {.range = {{1, usual_count}}};
    Error error;
    const char *chosen = getenv("NOPSIM_SEEDS");
    if (chosen && !ranges_parse(&seeds, chosen, &error)) fail_msg("NOPSIM_SEEDS: %s", error.message);
    Tally tally = {0};
    for (uint64_t seed = seeds.range[0].first; seed <= seeds.range[0].last; seed++)
        check_seed(seed, network, ways, count, &tally);
    print_message("%" PRIu64 " programs, %" PRIu64 " of them with races; the others: %" PRIu64
                  " instructions, %" PRIu64 " threads, %" PRIu64 " faults, %" PRIu64 " paths\n",
                  tally.runs, tally.raced, tally.counters.instructions, tally.counters.threads_started,
                  tally.counters.faults, tally.counters.paths);
    // The comparison means something only if the programs get somewhere.
    assert_true(tally.raced * 4 < tally.runs);
    assert_true(tally.endings[NETWORK_QUIET] && tally.endings[NETWORK_AT_LIMIT] &&
                tally.endings[NETWORK_HALTED]);
    assert_true(tally.counters.faults > tally.runs / 4 && tally.counters.threads_started > 2 * tally.runs &&
                tally.counters.paths > 20 * tally.runs);
    return tally;
}

TEST(engines_agree_on_one_processor) {
    const RunVariant ways[] = {
        {ENGINE_INTERP, 1, 0}, {ENGINE_JIT, 1, 0}, {ENGINE_JIT_EAGER, 1, 0}, {ENGINE_JIT, 1, 777}};
    check_seeds(300, false, ways, COUNT_OF(ways));
}

TEST(engines_and_jobs_agree_on_networks) {
    const RunVariant ways[] = {
        {ENGINE_INTERP, 1, 0}, {ENGINE_JIT, 2, 0}, {ENGINE_JIT_EAGER, 5, 0}, {ENGINE_STEP, 2, 1001}};
    Tally tally = check_seeds(60, true, ways, COUNT_OF(ways));
    assert_true(tally.counters.link_tokens > 50 * tally.runs);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(engines_agree_on_one_processor),
                                       cmocka_unit_test(engines_and_jobs_agree_on_networks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
