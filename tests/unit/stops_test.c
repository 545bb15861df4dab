// On the fast engines, the debugger must stop in the ticks and states in which it does under the step engine.
#include "unit.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "machine_state.h"
#include "races.h"
#include "rng.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/run/moves.h"
#include "support/text.h"

enum { SESSION_LENGTH = 40, SHORT_SPACING = 48 };

typedef struct Session {
    Simulation simulation;
    Rng rng;
    Buffer *commands; // made up by the first session, and followed by the others
    bool makes_commands;
    uint64_t length; // of the run
    Buffer transcript, output, messages;
    unsigned stops, fast_stretches;
} Session;

static void keep_words(void *context, const char *text) {
    buffer_printf(&((Session *)context)->messages, "%s", text);
}

static bool keep_output(void *context, const void *bytes, size_t size, UNUSED Error *error) {
    return buffer_append(&((Session *)context)->output, bytes, size);
}

static Attention attend(UNUSED void *context, UNUSED bool running) {
    return ATTENTION_NONE;
}

static void make_way(UNUSED void *context, UNUSED bool interrupted) {}

static ThreadId any_thread(Session *session, const Debugger *debugger) {
    ThreadId chosen = debugger->thread;
    uint32_t count = 0;
    for (ThreadId id = {0}; session_find_thread(debugger, &id, UINT32_MAX); id.index++)
        if (rng_one_in(&session->rng, ++count)) chosen = id;
    return chosen;
}

// Points are set on what the selected thread has at hand, so that they are hit.
static void make_point(Session *session, const Thread *thread, Buffer *line) {
    Rng *rng = &session->rng;
    switch (rng_below(rng, 8)) {
    case 0: buffer_printf(line, "watch *%u", thread->ld0 + POOL_OFFSET + rng_below(rng, 8)); break;
    case 1: buffer_printf(line, "watch *%u", thread->sp - rng_below(rng, 3)); break;
    case 2:
        buffer_printf(line, rng_one_in(rng, 2) ? "catch message %u" : "catch discard", rng_below(rng, 4));
        break;
    default:
        buffer_printf(line, "break *%u",
                      (rng_one_in(rng, 2) ? thread->ip : thread->ip - 4 * thread->lc0) + rng_below(rng, 3));
    }
    switch (rng_below(rng, 8)) {
    case 0: buffer_printf(line, " if $cycles %% 7 == %u", rng_below(rng, 7)); break;
    case 1: buffer_printf(line, " if $tick %% 5 == 0"); break;
    case 2: buffer_printf(line, " if *%u & 1", thread->ld0 + POOL_OFFSET + rng_below(rng, 8)); break;
    case 3: buffer_printf(line, " thread %u.%u", thread_unit(thread), thread_slot(thread)); break;
    default: break;
    }
}

static void make_command(Session *session, const Debugger *debugger, unsigned number, Buffer *line) {
    static const char *const others[] = {
        "continue",       "continue",  "continue", "reverse-continue", "reverse-continue",
        "stepi 3",        "nexti 9",   "finish",   "reverse-stepi 2",  "reverse-nexti 9",
        "reverse-finish", "links all", "delete"};
    Rng *rng = &session->rng;
    const Thread *thread = session_view(debugger, debugger->thread).thread;
    // The first jumps are short, so that most of the run is searched while it is live.
    uint32_t reach = (uint32_t)earlier(session->length, 1 + session->length * (number + 4) / SESSION_LENGTH);
    uint32_t choice = number < 3 ? number : rng_below(rng, 12);
    // Before this, only the step engine has threads in the units that are sent nothing.
    if (session_now(debugger) < DORMANT_TICKS && number)
        buffer_printf(line, "goto %d", DORMANT_TICKS);
    else if (choice == 0)
        buffer_printf(line, "goto %" PRIu64, later(debugger->program_start, rng_below(rng, reach)));
    else if (choice == 1 || !thread)
        buffer_printf(line, "thread %s", session_name(debugger, any_thread(session, debugger)).text);
    else if (choice <= 3)
        make_point(session, thread, line);
    else if (choice == 4)
        buffer_printf(line, "ignore %u %u", debugger->finder.points.made, 1u << rng_below(rng, 9));
    else
        buffer_printf(line, "%s", others[rng_below(rng, COUNT_OF(others))]);
}

static void obey(Session *session, Debugger *debugger, const char *command) {
    Error error;
    Buffer *transcript = &session->transcript;
    buffer_printf(transcript, "(nop) %s\n", command);
    bool done = commands_execute(debugger, command, &(bool){0}, &error);
    text_append_printable(transcript, session->output.data, session->output.size);
    buffer_printf(transcript, "%s", buffer_text(&session->messages));
    session->output.size = session->messages.size = 0;
    buffer_printf(transcript, "%s%s\n", buffer_text(&debugger->text), done ? "" : error.message);
    debugger->text.size = 0;
    session->stops += done && strstr(command, "continue") && debugger->finder.reasons.count;
    session->fast_stretches += debugger->history.slow_since > debugger->program_start;
    assert_true(commands_execute(debugger, "info breakpoints", &(bool){0}, &error));
    MachineState state = machine_state(session_network(debugger));
    buffer_printf(transcript, "%stick %" PRIu64 " of %" PRIu64 ", state %016" PRIx64 "\n",
                  buffer_text(&debugger->text), state.tick, debugger->history.frontier,
                  state.tick < DORMANT_TICKS ? 0 : state.digest);
    debugger->text.size = 0;
}

static bool converse(void *context, Debugger *debugger) {
    Session *session = context;
    move_to_program(debugger);
    size_t next = 0;
    for (unsigned number = 0; number < SESSION_LENGTH; number++) {
        if (session->makes_commands) {
            make_command(session, debugger, number, session->commands);
            buffer_append(session->commands, "", 1);
        }
        const char *command = buffer_text(session->commands) + next;
        next += strlen(command) + 1;
        obey(session, debugger, command);
    }
    return true;
}

static void load(Session *session, const Settings *settings) {
    HostIo host_io = {{session, keep_words}, session, keep_output, .input = -1, .wake_up = -1};
    Error error;
    if (!simulation_load(&session->simulation, settings, &host_io, &error)) fail_msg("%s", error.message);
}

static void unload(Session *session) {
    simulation_free(&session->simulation);
    buffer_free(&session->output);
    buffer_free(&session->messages);
}

static uint64_t length_of_run(const Settings *settings, bool *has_race) {
    Session session = {0};
    Races races;
    races_init(&races);
    load(&session, settings);
    simulation_observe(&session.simulation, &races.observer);
    assert_true(simulation_start(&session.simulation, &(Error){0}));
    while (simulation_advance(&session.simulation, NEVER)) continue;
    uint64_t length = session.simulation.network->run.now;
    *has_race = races.found;
    unload(&session);
    races_free(&races);
    return length;
}

static void debug(Session *session, const Settings *settings) {
    Error error;
    load(session, settings);
    Debugger *debugger = debugger_new(&session->simulation, (FrontEnd){session, converse, NULL},
                                      (DebuggerHost){NULL, attend, make_way, false}, &error);
    assert_non_null(debugger);
    debugger_attach(debugger);
    HistoryLimits *limits = &debugger->history.limits;
    if (!session->makes_commands) limits->spacing = SHORT_SPACING;
    limits->work_per_page = 0;
    limits->snapshots = 16;
    assert_true(simulation_start(&session->simulation, &error) && debugger_run(debugger));
    debugger_free(debugger);
    unload(session);
}

static void assert_same_transcript(uint64_t seed, Buffer *wanted, Buffer *got) {
    enum { SHOWN = 1200 };
    const char *a = buffer_text(wanted), *b = buffer_text(got);
    size_t at = 0;
    while (at < wanted->size && at < got->size && a[at] == b[at]) at++;
    if (at == wanted->size && at == got->size) return;
    size_t first = at - earlier(at, SHOWN);
    for (const char *line = a; (line = strstr(line, "(nop)")) && line < a + at; line++)
        printf("%.*s\n", (int)strcspn(line, "\n"), line);
    printf("%.*s<<< step engine:\n%.400s\n<<< fast engine:\n%.400s\n", (int)(at - first), a + first, a + at,
           b + at);
    fail_msg("seed %" PRIu64 " stops otherwise", seed);
}

static void check_seeds(bool network, unsigned count) {
    static const EngineKind engines[] = {ENGINE_JIT_EAGER, ENGINE_INTERP, ENGINE_JIT};
    const char *wanted = getenv("NOPSIM_SEEDS");
    char image[] = "/tmp/nopsim-stops-XXXXXX";
    close(mkstemp(image));
    unsigned stops = 0, fast_stretches = 0;
    Ranges seeds = {.range = {{1, count}}};
    if (wanted && !ranges_parse(&seeds, wanted, &(Error){0})) fail_msg("NOPSIM_SEEDS must be FIRST-LAST");
    count = (unsigned)(seeds.range[0].last - seeds.range[0].first + 1);
    for (uint64_t seed = seeds.range[0].first; seed <= seeds.range[0].last; seed++) {
        RandomMachine machine;
        Error error;
        if (!random_machine(seed, network, &machine, &error) || !image_write(image, &machine.image, &error))
            fail_msg("seed %" PRIu64 ": %s", seed, error.message);
        Settings settings = machine_settings(&machine, image);
        settings.engine = ENGINE_STEP;
        Buffer commands = {0};
        bool has_race;
        Session slow = {.rng = {seed},
                        .commands = &commands,
                        .makes_commands = true,
                        .length = length_of_run(&settings, &has_race)};
        Session fast = {.commands = &commands};
        debug(&slow, &settings);
        settings.engine = engines[seed % COUNT_OF(engines)];
        settings.jobs = 1 + seed % 2;
        debug(&fast, &settings);
        if (!has_race)
            assert_same_transcript(seed, &slow.transcript, &fast.transcript); // else it must only end
        stops += has_race ? 0 : fast.stops;
        fast_stretches += fast.fast_stretches;
        buffer_free(&commands);
        buffer_free(&slow.transcript);
        buffer_free(&fast.transcript);
        random_machine_free(&machine);
    }
    unlink(image);
    assert_true(stops > 2 * count && fast_stretches > 2 * count);
}

TEST(one_processor_stops_as_under_the_step_engine) {
    check_seeds(false, 24);
}

TEST(networks_stop_as_under_the_step_engine) {
    check_seeds(true, 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_processor_stops_as_under_the_step_engine),
        cmocka_unit_test(networks_stop_as_under_the_step_engine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
