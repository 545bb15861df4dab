// The measurements of seeded random programs: right, and the same bytes on every engine and number of jobs.
// NOPSIM_SEEDS=FIRST-LAST runs other seeds than the usual ones.
#include "unit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agreement.h"
#include "races.h"
#include "random_machine.h"
#include "recorded_run.h"
#include "sim/machine/switch/switch.h"
#include "sim/machine/thread_control.h"

enum { MOST_PROCESSORS = MAX_RACE_PROCESSORS, SAMPLED_TICKS = 12000, TRACED_TICKS = 150 };

#ifdef NOPSIM_ASSERTS // the sanitizers' builds
enum { SLOWNESS = 2 };
#else
enum { SLOWNESS = 1 };
#endif

static Range choose_seeds(uint64_t usual_count) {
    Ranges seeds = {.range = {{1, usual_count / SLOWNESS}}};
    Error error;
    const char *chosen = getenv("NOPSIM_SEEDS");
    if (chosen && !ranges_parse(&seeds, chosen, &error)) fail_msg("NOPSIM_SEEDS: %s", error.message);
    return seeds.range[0];
}

// False if its threads race, so that engines may differ.
static bool make_machine(uint64_t seed, RandomMachine *machine) {
    Error error;
    Agreement agreement = {0};
    if (!random_machine(seed, seed % 4 != 0, machine, &error) ||
        !check_agreement(machine->setup, NULL, 0, &agreement, &error))
        fail_msg("seed %" PRIu64 ": %s", seed, error.message);
    return !agreement.raced;
}

// Equal files

static void compare_files(uint64_t seed, NetworkSetup setup, Filter filter, bool traces) {
    static const RunVariant variants[] = {
        {ENGINE_INTERP, 1, 0}, {ENGINE_JIT, 2, 0}, {ENGINE_JIT_EAGER, 3, 0}};
    RecordedRun reference, run;
    setup.engine = ENGINE_STEP;
    setup.jobs = 1;
    recorded_run(&reference, setup, filter, traces);
    const char *expected = buffer_text(&reference.files);
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        setup.engine = variants[i].engine;
        setup.jobs = variants[i].jobs;
        recorded_run(&run, setup, filter, traces);
        const char *found = buffer_text(&run.files);
        size_t same = 0;
        while (found[same] && found[same] == expected[same]) same++;
        size_t shown = same - earlier(same, 150);
        if (found[same] != expected[same])
            fail_msg("seed %" PRIu64 ", variant %zu:\n%.300s\ninstead of\n%.300s", seed, i, found + shown,
                     expected + shown);
        recorded_run_free(&run);
    }
    recorded_run_free(&reference);
}

TEST(files_and_traces_are_equal_on_every_engine_and_job_count) {
    Range seeds = choose_seeds(30);
    uint64_t compared = 0;
    for (uint64_t seed = seeds.first; seed <= seeds.last; seed++) {
        RandomMachine machine;
        if (make_machine(seed, &machine)) {
            Filter filter = random_filter(seed);
            bool traces = filter.ticks.count && seed % 3;
            for (unsigned i = 0; traces && i < filter.ticks.count; i++)
                filter.ticks.range[i].last =
                    earlier(filter.ticks.range[i].last, filter.ticks.range[i].first + TRACED_TICKS);
            compare_files(seed, machine.setup, filter, traces);
            compared++;
        }
        random_machine_free(&machine);
    }
    assert_true(compared * 2 > seeds.last - seeds.first);
}

// Right figures: the same as those from looking at the step engine's state in every tick.

typedef struct Sampler {
    Filter filter;
    ThreadTimes units[MOST_PROCESSORS][UNITS];
    LinkTotals links[MOST_PROCESSORS][LINKS];
    uint8_t entered[MOST_PROCESSORS]; // the links that a token has entered in this tick
    uint64_t by_opcode_position[4];   // instructions, by ip % 4, which no loading changes
    Counters counters;
} Sampler;

static void sample_turn(void *context, const Processor *processor, const Thread *thread,
                        const TurnSeen *turn) {
    Sampler *sampler = context;
    if (!filter_passes(&sampler->filter, processor->index, processor->now)) return;
    bool completes = turn->outcome == OUTCOME_DONE || turn->outcome == CAUSE_STOP;
    ThreadTimes *times = &sampler->units[processor->index][thread_unit(thread)];
    times->instructions += completes;
    times->ticks[ACTIVITY_EXECUTING]++;
    times->ticks[ACTIVITY_READY]--;
    sampler->by_opcode_position[turn->ip % 4] += completes;
    sampler->counters.instructions += completes;
    sampler->counters.faults += !completes && turn->outcome != OUTCOME_BLOCKED;
    sampler->counters.threads_started += completes && turn->opcode == OP_START;
}

static void sample_ask(void *context, const Processor *processor, UNUSED unsigned from,
                       const Sender *sender) {
    Sampler *sampler = context;
    if (!filter_passes(&sampler->filter, processor->index, processor->now)) return;
    sampler->counters.paths++;
    sampler->counters.discarded_paths += sender->sink == SINK_DISCARD;
}

static void sample_move(void *context, const Processor *processor, UNUSED unsigned from,
                        const Sender *sender) {
    Sampler *sampler = context;
    if (!filter_passes(&sampler->filter, processor->index, processor->now)) return;
    sampler->counters.tokens++;
    sampler->counters.discarded_tokens += sender->sink == SINK_DISCARD;
    if (sender->sink < SINK_LINK || sender->sink >= SINK_LINE) return;
    sampler->counters.link_tokens++;
    sampler->entered[processor->index] |= (uint8_t)(1u << (sender->sink - SINK_LINK));
}

static ThreadActivity activity_before(const Processor *processor, const Thread *thread, uint64_t tick) {
    if (!thread || thread->state != THREAD_RUNNING) return ACTIVITY_NONE;
    bool wakes = processor->timed >> thread->index & 1 && thread->deadline <= tick;
    if (wakes || !thread_is_blocked(processor, thread)) return ACTIVITY_READY;
    if (thread->ip == IDLE_IP) return ACTIVITY_NONE;
    if (thread->awaited[EVENT_INPUT] | thread->awaited[EVENT_END]) return ACTIVITY_INPUT;
    return thread->awaited[EVENT_OUTPUT] ? ACTIVITY_OUTPUT : ACTIVITY_TIMER;
}

static void sample_threads(Sampler *sampler, const Processor *processor, uint64_t tick) {
    for (unsigned index = 0; index < THREADS; index++) {
        ThreadActivity activity = activity_before(processor, processor_thread(processor, index), tick);
        if (activity != ACTIVITY_NONE) sampler->units[processor->index][index / SLOTS].ticks[activity]++;
    }
}

static void sample_links(Sampler *sampler, const Processor *processor) {
    for (unsigned link = 0; link < LINKS; link++) {
        unsigned holder = switch_find_sink(processor, SINK_LINK + link)->holder;
        bool entered = sampler->entered[processor->index] >> link & 1, is_held = holder != NO_SENDER;
        LinkTotals *totals = &sampler->links[processor->index][link];
        totals->tokens += entered;
        totals->held += entered || is_held;
        totals->stalled += !entered && is_held && switch_find_sender(processor, holder)->token != TOKEN_NONE;
    }
    sampler->entered[processor->index] = 0;
}

static void sample_run(Sampler *sampler, NetworkSetup setup, uint64_t ticks) {
    Error error;
    setup.observers = &(Observer){sampler, .turn = sample_turn, .ask = sample_ask, .move = sample_move};
    setup.peripherals = silent_peripherals();
    Network *network = network_new(&setup, &error);
    assert_non_null(network);
    for (uint64_t tick = 0; tick < ticks; tick++) {
        uint64_t watched = 0;
        for (uint32_t index = 0; index < setup_processors(&setup); index++) {
            const Processor *processor = network_processor(network, index);
            if (processor->halted || !filter_passes(&sampler->filter, index, tick)) continue;
            watched |= UINT64_C(1) << index;
            sample_threads(sampler, processor, tick);
        }
        while (!network_has_ended(network) && network->run.now <= tick) network_run(network, tick + 1);
        for (uint32_t index = 0; index < setup_processors(&setup); index++)
            if (watched >> index & 1) sample_links(sampler, network_processor(network, index));
    }
    network_free(network);
}

static const char *wrong_figure(const Sampler *sampler, const ReportData *data) {
    if (memcmp(&sampler->counters, &data->counters, sizeof(Counters)) != 0) return "a counter";
    for (uint32_t index = 0; index < scope_processors(&data->scope); index++) {
        for (unsigned unit = 0; unit < UNITS; unit++) {
            ThreadTimes times = report_data_unit(data, index, unit);
            if (memcmp(&times, &sampler->units[index][unit], sizeof times) != 0) return "a unit's times";
        }
        if (memcmp(report_data_processor(data, index)->links, sampler->links[index],
                   sizeof sampler->links[0]) != 0)
            return "a link's figures";
    }
    uint64_t by_position[4] = {0};
    for (size_t i = 0; i < BUFFER_COUNT(&data->code, Tally); i++)
        by_position[((const Tally *)data->code.data)[i].key % 4] += ((const Tally *)data->code.data)[i].count;
    return memcmp(by_position, sampler->by_opcode_position, sizeof by_position) != 0 ? "the profile" : NULL;
}

TEST(figures_equal_those_of_looking_at_every_tick) {
    Range seeds = choose_seeds(30);
    uint64_t stalled = 0, waiting = 0;
    for (uint64_t seed = seeds.first; seed <= seeds.last; seed++) {
        RandomMachine machine;
        if (make_machine(seed, &machine)) {
            assert_true(setup_processors(&machine.setup) <= MOST_PROCESSORS);
            machine.setup.max_ticks = earlier(machine.setup.max_ticks, SAMPLED_TICKS);
            machine.setup.engine = ENGINE_JIT_EAGER;
            Sampler sampler = {.filter = random_filter(seed)};
            RecordedRun run;
            recorded_run(&run, machine.setup, sampler.filter, false);
            sample_run(&sampler, machine.setup, run.data.ticks);
            const char *wrong = wrong_figure(&sampler, &run.data);
            if (wrong) fail_msg("seed %" PRIu64 ": %s is wrong", seed, wrong);
            waiting += run.data.times.ticks[ACTIVITY_READY];
            for (unsigned end = 0; end < MOST_PROCESSORS * LINKS; end++)
                stalled += sampler.links[end / LINKS][end % LINKS].stalled;
            recorded_run_free(&run);
        }
        random_machine_free(&machine);
    }
    assert_true(stalled && waiting);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_and_traces_are_equal_on_every_engine_and_job_count),
        cmocka_unit_test(figures_equal_those_of_looking_at_every_tick)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
