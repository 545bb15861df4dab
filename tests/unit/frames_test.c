// Unwinding must find, at every instruction, the very calls that the thread has made and not yet returned
// from. And no damage to a symbol file may crash what reads it.
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rng.h"
#include "sim/debug/expression.h"
#include "sim/host/simulation.h"
#include "support/os/file.h"
#include "support/os/subprocess.h"

enum { MAX_CALLS = 64 };

typedef struct Calls {
    uint32_t ips[MAX_CALLS];
    unsigned count;
} Calls;

typedef struct Rig {
    Simulation simulation;
    Observer observer;
    Calls calls[THREADS];
    unsigned checked, guessed, inlined, elsewhere; // instructions
    unsigned opened, refused;                      // damaged files
    void (*visit)(struct Rig *rig, const Processor *processor, const Thread *thread);
} Rig;

static bool drop_output(UNUSED void *context, UNUSED const void *bytes, UNUSED size_t size,
                        UNUSED Error *error) {
    return true;
}

static void drop_words(UNUSED void *context, UNUSED const char *text) {}

static bool unwind(const Symbolizer *symbolizer, const Processor *processor, const Thread *thread,
                   Buffer *frames) {
    static Word words[MEMORY_WORDS];
    ThreadStack stack = {site_in_thread(processor, thread, thread->ip), thread->sp, words,
                         thread->ld1 - thread->sp};
    unit_read(processor_unit_of(processor, thread), stack.sp, stack.count, words);
    return frames_unwind(symbolizer, stack, MEMORY_WORDS, frames);
}

static void compare_frames(Rig *rig, const Processor *processor, const Thread *thread) {
    Buffer list = {0};
    bool is_exact = unwind(&rig->simulation.symbolizer, processor, thread, &list);
    const Frame *frames = list.data;
    const Calls *calls = &rig->calls[thread->index];
    unsigned left = calls->count;
    // A wait's own CALL makes no frame, unless an event has just led out of the function.
    if (left && frames->owner != OWNER_INTERNAL && calls->ips[left - 1] - thread->ip <= 6 &&
        frames->location.program &&
        is_call_of_wait(&frames->location.program->image,
                        frames->location.address + calls->ips[left - 1] - thread->ip))
        left--;
    for (size_t i = 1; i < BUFFER_COUNT(&list, Frame); i++) {
        rig->inlined += frames[i - 1].inlined;
        if (frames[i - 1].inlined) continue;
        if (!left || frames[i].ip != calls->ips[--left] || (is_exact && frames[i].base <= frames[i - 1].base))
            fail_msg("frame %zu is wrong at ip 0x%x in %s", i, thread->ip, frames->location.place.label);
    }
    if (left)
        fail_msg("%u frames are missing at ip 0x%x in %s", left, thread->ip, frames->location.place.label);
    rig->checked += calls->count > 0;
    rig->guessed += calls->count && !is_exact;
    rig->elsewhere += frames->location.program && frames->ip != frames->location.address;
    buffer_free(&list);
}

static void follow_turn(void *context, const Processor *processor, const Thread *thread,
                        const TurnSeen *turn) {
    Rig *rig = context;
    Calls *calls = &rig->calls[thread->index];
    if (thread->state != THREAD_RUNNING) calls->count = 0;
    if (turn->outcome != OUTCOME_DONE || thread->ip / 4 >= ROM_START) return;
    if (turn->opcode == OP_CALL) {
        assert_true(calls->count < MAX_CALLS);
        calls->ips[calls->count++] = turn->ip;
    }
    if (turn->opcode == OP_JUMP && calls->count && calls->ips[calls->count - 1] + 1 == thread->ip)
        calls->count--;
    rig->visit(rig, processor, thread);
}

static Rig run(const char *program,
               void (*visit)(Rig *rig, const Processor *processor, const Thread *thread)) {
    static Rig rig;
    rig = (Rig){.observer = {.context = &rig, .every_turn = true, .turn = follow_turn}, .visit = visit};
    Settings settings = settings_default();
    settings.init = program;
    settings.engine = ENGINE_STEP;
    HostIo host_io = {{NULL, drop_words}, NULL, drop_output, .input = -1, .wake_up = -1};
    Error error;
    if (!simulation_load(&rig.simulation, &settings, &host_io, &error)) fail_msg("%s", error.message);
    simulation_observe(&rig.simulation, &rig.observer);
    if (!simulation_start(&rig.simulation, &error)) fail_msg("%s", error.message);
    while (simulation_advance(&rig.simulation, UINT64_MAX)) continue;
    assert_int_equal(simulation_finish(&rig.simulation), 0);
    simulation_free(&rig.simulation);
    return rig;
}

static Rig run_c(const char *source, const char *level,
                 void (*visit)(Rig *, const Processor *, const Thread *)) {
    const char *nopcc = BUILD_DIRECTORY "/nopcc", *image = BUILD_DIRECTORY "/tests/frames_test.nop";
    if (access(nopcc, X_OK) != 0) skip();
    const char *const command[] = {nopcc, "-g", level, source, "-o", image, NULL};
    Error error = {""};
    if (!subprocess_run(&(Subprocess){0}, command, &error)) fail_msg("%s: %s", source, error.message);
    return run(image, visit);
}

TEST(compiled_code_is_unwound_exactly_at_every_instruction) {
    static const char *const runs[][2] = {{"tests/c/debugging/flow.c", "-O0"},
                                          {"tests/c/debugging/flow.c", "-Oz"},
                                          {"tests/c/debugging/records.c", "-Os"},
                                          {"tests/c/debugging/records.c", "-O2"}};
    unsigned inlined = 0;
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        Rig rig = run_c(runs[i][0], runs[i][1], compare_frames);
        assert_true(rig.checked > 5000);
        assert_int_equal(rig.guessed, 0);
        inlined += rig.inlined;
    }
    assert_true(inlined > 100);
}

TEST(processes_are_unwound_wherever_they_were_loaded) {
    Rig rig = run_c("tests/c/debugging/processes.c", "-Os", compare_frames);
    assert_true(rig.guessed < rig.checked / 10); // in the warden's assembly, and just after an event
    assert_true(run_c("tests/c/start/relocate.c", "-Os", compare_frames).elsewhere > 1000);
}

TEST(assembly_is_unwound_without_hints) {
    Rig rig = run("tests/c/debugging/calls.s", compare_frames);
    assert_true(rig.guessed > 10);
    assert_true(rig.checked > rig.guessed + 100);
}

// Replaces a few fields of the records with numbers that are small, large or none.
static void damage(Rng *rng, const char *text, Buffer *damaged) {
    static const char *const numbers[] = {"-1", "0",  "1",   "2",     "3",          "5",          "8",
                                          "16", "40", "127", "65536", "2147483647", "-2147483648"};
    const char *records = strstr(text, "\nlayout "), *rest = text;
    for (unsigned count = 1 + rng_below(rng, 4); count--;) {
        const char *from = rest > records ? rest : records,
                   *field = strchr(from + rng_below(rng, (uint32_t)strlen(from)), ' ');
        if (!field) break;
        buffer_printf(damaged, "%.*s %s", (int)(field - rest), rest,
                      numbers[rng_below(rng, COUNT_OF(numbers))]);
        rest = field + 1 + strcspn(field + 1, " \n");
    }
    buffer_printf(damaged, "%s", rest);
}

static void show_value(const View *view, Value value, const char *path, unsigned depth) {
    Buffer text = {0};
    Error error;
    value_format(view, value, 0, STYLE_PRINT, &text, &error);
    value_bytes(view, value, &text, &error);
    expression_describe_type(view, path, true, &text, &error);
    for (uint32_t i = 0; depth && i < 3; i++) {
        Buffer child_path = {0};
        Value child;
        if (value_child(view, value, i, path, &child, &text, &child_path))
            show_value(view, child, buffer_text(&child_path), depth - 1);
        buffer_free(&child_path);
    }
    buffer_free(&text);
}

static void show_everything(const View *view) {
    Buffer list = {0}, frames = {0};
    unwind(view->symbolizer, view->processor, view->thread, &frames);
    for (VariableSet set = VARIABLES_ARGUMENTS; set <= VARIABLES_GLOBALS; set++)
        variables_list(view, set, &list);
    for (size_t i = 0; i < BUFFER_COUNT(&list, NamedValue); i++)
        show_value(view, ((const NamedValue *)list.data)[i].value, ((const NamedValue *)list.data)[i].name,
                   2);
    buffer_free(&list);
    buffer_free(&frames);
}

static void try_damaged_files(Rig *rig, const Processor *processor, const Thread *thread) {
    const Symbolizer *symbolizer = &rig->simulation.symbolizer;
    Frame frame = frame_innermost(symbolizer, site_in_thread(processor, thread, thread->ip), thread->sp);
    if (rig->opened || frame.owner != OWNER_USER || frame.routine == NO_SCOPE ||
        strcmp(frame.location.place.function, "add") != 0)
        return;
    const Assembly *program = frame.location.program;
    Buffer good = {0}, bytes = {0};
    assert_true(symbols_encode(program->symbols, &program->image, &good) &&
                image_encode(&program->image, &bytes));
    const char *asked = getenv("NOPSIM_DAMAGED_FILES");
    for (uint64_t seed = 0, count = asked ? strtoull(asked, NULL, 10) : 150; seed < count; seed++) {
        Rng rng = {seed};
        Buffer bad = {0};
        Assembly copy = {0};
        Symbolizer other = {0};
        Error error;
        damage(&rng, buffer_text(&good), &bad);
        assert_true(image_decode("x.nop", bytes.data, bytes.size, &copy.image, &error));
        bool opens = symbols_decode("x.sym", bad.data, bad.size, &copy.image, &copy.symbols, &error);
        assert_true(opens || strstr(error.message, "damaged symbol file"));
        assert_true(symbolizer_add(&other, copy));
        if (opens) show_everything(&(View){.symbolizer = &other, .processor = processor, .thread = thread});
        rig->opened += opens;
        rig->refused += !opens;
        symbolizer_free(&other);
        buffer_free(&bad);
    }
    buffer_free(&good);
    buffer_free(&bytes);
}

TEST(damaged_debug_information_is_refused_or_harmless) {
    Rig rig = run_c("tests/c/debugging/types.c", "-O0", try_damaged_files);
    assert_true(rig.opened > 10);
    assert_true(rig.refused > 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(compiled_code_is_unwound_exactly_at_every_instruction),
        cmocka_unit_test(processes_are_unwound_wherever_they_were_loaded),
        cmocka_unit_test(assembly_is_unwound_without_hints),
        cmocka_unit_test(damaged_debug_information_is_refused_or_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
