// Going back and forth must reach the very states of a plain run, and let nothing out twice.
#include "unit.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "machine_state.h"
#include "random_machine.h"
#include "rng.h"
#include "sim/debug/replay/history.h"
#include "support/os/file.h"

enum { STATIONS = 12, TRIPS = 24, PATH_BYTES = 64 };

static const HistoryLimits tight_limits = {
    .snapshots = 4, .snapshot_bytes = 64 << 20, .log_bytes = 1 << 20, .spacing = 500};

typedef struct Rig {
    Simulation simulation;
    History history;
    Observer own, other;
    Buffer output, said;
    uint64_t turns_seen; // by the other observer
    char file[PATH_BYTES];
} Rig;

static bool keep_output(void *context, const void *bytes, size_t size, UNUSED Error *error) {
    return buffer_append(&((Rig *)context)->output, bytes, size);
}

static void keep_words(void *context, const char *text) {
    buffer_printf(&((Rig *)context)->said, "%s", text);
}

static void count_work(void *context, const Processor *processor, UNUSED const Thread *thread,
                       UNUSED const TurnSeen *turn) {
    history_count_work(&((Rig *)context)->history, processor);
}

static void count_turn(void *context, UNUSED const Processor *processor, UNUSED const Thread *thread,
                       UNUSED const TurnSeen *turn) {
    ((Rig *)context)->turns_seen++;
}

static void make_file(char path[PATH_BYTES], const char *contents) {
    snprintf(path, PATH_BYTES, "/tmp/nopsim-history-XXXXXX.s");
    int descriptor = mkstemps(path, (int)strlen(".s"));
    assert_true(descriptor >= 0 && descriptor_write(descriptor, contents, strlen(contents)));
    close(descriptor);
}

// Without limits it is a plain run.
static Rig *rig_start(Settings settings, int input, const HistoryLimits *limits) {
    Rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    make_file(rig->file, "what the file holds at first");
    settings.files[settings.file_count++] = rig->file;
    HostIo host_io = {{rig, keep_words}, rig, keep_output, .input = input, .wake_up = -1};
    Error error;
    if (!simulation_load(&rig->simulation, &settings, &host_io, &error)) fail_msg("%s", error.message);
    rig->own = (Observer){.context = rig, .turn = count_work};
    rig->other = (Observer){.context = rig, .turn = count_turn};
    simulation_observe(&rig->simulation, &rig->other);
    if (limits) history_open(&rig->history, &rig->simulation, &rig->own, *limits);
    if (!simulation_start(&rig->simulation, &error)) fail_msg("%s", error.message);
    if (limits) history_begin(&rig->history);
    return rig;
}

static void rig_free(Rig *rig) {
    history_free(&rig->history);
    simulation_free(&rig->simulation);
    buffer_free(&rig->output);
    buffer_free(&rig->said);
    unlink(rig->file);
    free(rig);
}

static void go_to(Rig *rig, uint64_t tick) {
    const Network *network = rig->simulation.network;
    if (rig->history.simulation) history_approach(&rig->history, tick);
    while (network->run.now < tick && !network_has_ended(network)) {
        if (rig->history.simulation)
            history_advance(&rig->history, tick);
        else
            simulation_advance(&rig->simulation, tick);
    }
}

// States

static MachineState state_of(Rig *rig) {
    return machine_state(rig->simulation.network);
}

static void assert_state(Rig *rig, MachineState wanted) {
    go_to(rig, wanted.tick);
    MachineState state = state_of(rig);
    assert_int_equal(state.tick, wanted.tick);
    assert_int_equal(state.digest, wanted.digest);
}

static void assert_same_bytes(Buffer *a, Buffer *b) {
    assert_int_equal(a->size, b->size);
    assert_memory_equal(buffer_text(a), buffer_text(b), a->size);
}

static void assert_same_ending(Rig *plain, Rig *debugged) {
    go_to(plain, NEVER);
    go_to(debugged, NEVER);
    assert_state(debugged, state_of(plain));
    assert_int_equal(simulation_finish(&debugged->simulation), simulation_finish(&plain->simulation));
    assert_int_equal(debugged->turns_seen, plain->turns_seen);
    assert_same_bytes(&debugged->output, &plain->output);
    assert_same_bytes(&debugged->said, &plain->said);
    Buffer files[2] = {0};
    Error error;
    assert_true(file_read(plain->file, SIZE_MAX / 2, &files[0], &error) &&
                file_read(debugged->file, SIZE_MAX / 2, &files[1], &error));
    assert_same_bytes(&files[0], &files[1]);
    buffer_free(&files[0]);
    buffer_free(&files[1]);
}

// Random programs

// Gives the number of states that lay in the middle of a message.
static unsigned check_travels(Settings settings, Rng *rng) {
    Rig *plain = rig_start(settings, -1, NULL);
    go_to(plain, NEVER);
    uint64_t length = plain->simulation.network->run.now;
    rig_free(plain);

    MachineState states[STATIONS];
    unsigned in_message = 0;
    plain = rig_start(settings, -1, NULL);
    for (unsigned i = 0; i < STATIONS; i++) {
        go_to(plain, i + 1 == STATIONS ? NEVER : (length * i + rng_word(rng) % length) / STATIONS);
        states[i] = state_of(plain);
        in_message += states[i].in_message;
    }
    Rig *debugged = rig_start(settings, -1, &tight_limits);
    for (unsigned trip = 0; trip < TRIPS; trip++) // ever further, so that the frontier moves in between
        assert_state(debugged, states[rng_below(rng, (uint32_t)earlier(2 + trip, STATIONS))]);
    assert_true(history_snapshot_count(&debugged->history) <= tight_limits.snapshots);
    assert_same_ending(plain, debugged);
    rig_free(plain);
    rig_free(debugged);
    return in_message;
}

static void check_random_programs(bool network, unsigned count) {
    char image[PATH_BYTES];
    snprintf(image, sizeof image, "/tmp/nopsim-history-XXXXXX");
    close(mkstemp(image));
    unsigned in_message = 0;
    for (uint64_t seed = 1; seed <= count; seed++) {
        RandomMachine machine;
        Error error;
        if (!random_machine(seed, network, &machine, &error) || !image_write(image, &machine.image, &error))
            fail_msg("seed %" PRIu64 ": %s", seed, error.message);
        in_message += check_travels(machine_settings(&machine, image), &(Rng){seed});
        random_machine_free(&machine);
    }
    unlink(image);
    assert_true(in_message > count);
}

TEST(one_processor_reaches_the_states_of_a_plain_run) {
    check_random_programs(false, 40);
}

TEST(networks_reach_the_states_of_a_plain_run) {
    check_random_programs(true, 12);
}

// Its processors come into being one by one, so the arenas grow and are rolled back.
TEST(a_growing_network_reaches_the_states_of_a_plain_run) {
    char source[PATH_BYTES];
    make_file(source, "main: 265 .next: DUP 0 10 LEFT 1 SETPORT DUP 1 OUT 1 OUTEND\n"
                      "1 SUB DUP 240 SUB ZERO @.next FJP STOP\n");
    Settings settings = settings_default();
    settings.init = source;
    settings.shape = SHAPE_MESH;
    settings.width = settings.height = 17;
    assert_true(check_travels(settings, &(Rng){1}) > 0);
    unlink(source);
}

// Input

// Echoes each byte, and stores the time at which it came.
static const char stamping_echo[] = "0x401 2 SETPORT 0x800 3 SETPORT 2 3 OUT 0 3 OUT 1 PORT 3 OUT 3 OUTEND\n"
                                    "next: 1 INMORE @done FJP 1 IN 2 OUT NOW 0 ST @next UJP\n"
                                    "done: STOP\n";

typedef struct Piped {
    Rig *rig;
    int ends[2];
    char source[PATH_BYTES];
} Piped;

static void piped_start(Piped *piped, HistoryLimits limits) {
    assert_int_equal(pipe(piped->ends), 0);
    make_file(piped->source, stamping_echo);
    Settings settings = settings_default();
    settings.init = piped->source;
    piped->rig = rig_start(settings, piped->ends[0], &limits);
}

static void piped_feed(Piped *piped, const char *text, uint64_t ticks) {
    assert_true(descriptor_write(piped->ends[1], text, strlen(text)));
    go_to(piped->rig, piped->rig->history.frontier + ticks);
}

static void piped_end(Piped *piped, const char *output) {
    close(piped->ends[1]);
    go_to(piped->rig, NEVER);
    if (output) assert_string_equal(buffer_text(&piped->rig->output), output);
    rig_free(piped->rig);
    close(piped->ends[0]);
    unlink(piped->source);
}

TEST(late_input_is_replayed_in_its_tick) {
    static const char *const pieces[] = {"", "one", "", " two ", "three"};
    Piped piped;
    MachineState states[COUNT_OF(pieces)];
    piped_start(&piped, tight_limits);
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        piped_feed(&piped, pieces[i], 200000);
        piped_feed(&piped, "", 1000);
        states[i] = state_of(piped.rig);
        go_to(piped.rig, 0);
    }
    for (size_t i = COUNT_OF(pieces); i--;) assert_state(piped.rig, states[i]);
    piped_end(&piped, "one two three");
}

TEST(a_change_is_replayed_and_the_input_after_it_is_offered_again) {
    Piped piped;
    piped_start(&piped, tight_limits);
    piped_feed(&piped, "ab", 2000);
    piped_feed(&piped, "cd", 2000);
    piped_feed(&piped, "", 2000);
    go_to(piped.rig, 1000);
    MachineState before = state_of(piped.rig);
    history_change(&piped.rig->history, (Change){.in_memory = true, .where = 5000, .value = 7});
    assert_int_equal(piped.rig->history.frontier, 1000);
    piped_feed(&piped, "", 500);
    MachineState after = state_of(piped.rig);
    go_to(piped.rig, 999);
    assert_int_equal(unit_load(network_processor(piped.rig->simulation.network, 0)->units, 5000), 0);
    go_to(piped.rig, 1000);
    assert_int_not_equal(state_of(piped.rig).digest, before.digest);
    assert_state(piped.rig, after);
    piped_end(&piped, "abcdcd");
}

TEST(a_full_record_forgets_the_distant_past) {
    HistoryLimits limits = {.snapshots = 16, .snapshot_bytes = 40000, .log_bytes = 8000, .spacing = 500};
    Piped piped;
    piped_start(&piped, limits);
    History *history = &piped.rig->history;
    for (unsigned i = 0; i < 300; i++) piped_feed(&piped, "forty bytes, over and over, until full. ", 700);
    assert_true(history_oldest(history) > 0);
    assert_true(history->log.readings.size < 2 * limits.log_bytes);
    assert_true(history->snapshot_bytes <= limits.snapshot_bytes || history_snapshot_count(history) == 2);
    MachineState present = state_of(piped.rig);
    go_to(piped.rig, history_oldest(history));
    while (history_now(history) < present.tick) history_advance(history, present.tick);
    assert_state(piped.rig, present);
    piped_end(&piped, NULL);
}

// What keeps a step back short, however long the run.
TEST(snapshots_lie_close_together_near_the_present) {
    enum { LENGTH = 3000000 };
    HistoryLimits limits = {
        .snapshots = 64, .snapshot_bytes = 64 << 20, .log_bytes = 1 << 20, .spacing = 1000};
    char source[PATH_BYTES];
    make_file(source, "spin: 0 LDINC POP @spin UJP\n");
    Settings settings = settings_default();
    settings.init = source;
    Rig *rig = rig_start(settings, -1, &limits);
    static const uint64_t presents[] = {LENGTH, LENGTH / 2, LENGTH / 10};
    for (size_t i = 0; i < COUNT_OF(presents); i++) {
        uint64_t now = history_now(&rig->history), present = presents[i];
        history_approach(&rig->history, present);
        if (present < now) assert_true(present - history_now(&rig->history) < (now - present) / 3);
        go_to(rig, present);
        history_approach(&rig->history, present - 1);
        assert_true(present - history_now(&rig->history) <= 4 * limits.spacing);
        assert_true(history_snapshot_count(&rig->history) <= limits.snapshots);
    }
    rig_free(rig);
    unlink(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_processor_reaches_the_states_of_a_plain_run),
        cmocka_unit_test(networks_reach_the_states_of_a_plain_run),
        cmocka_unit_test(a_growing_network_reaches_the_states_of_a_plain_run),
        cmocka_unit_test(late_input_is_replayed_in_its_tick),
        cmocka_unit_test(a_change_is_replayed_and_the_input_after_it_is_offered_again),
        cmocka_unit_test(a_full_record_forgets_the_distant_past),
        cmocka_unit_test(snapshots_lie_close_together_near_the_present),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
