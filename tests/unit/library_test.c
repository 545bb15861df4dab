// libnopsim, through its public header alone.
#include "unit.h"

#include <string.h>
#include <unistd.h>

#include "nopsim.h"

typedef struct Text {
    char bytes[4096];
    size_t size;
} Text;

static int keep(void *context, const char *bytes, size_t size) {
    Text *text = context;
    if (size >= sizeof text->bytes - text->size) return 1;
    memcpy(text->bytes + text->size, bytes, size);
    text->size += size;
    return 0;
}

static nopsim *with_program(const char *path, Text *output) {
    nopsim *sim = nopsim_new();
    assert_non_null(sim);
    assert_int_equal(nopsim_set(sim, "init", path), 0);
    nopsim_set_output(sim, keep, output);
    return sim;
}

static uint64_t counter(nopsim *sim, const char *name) {
    uint64_t value = 0;
    assert_int_equal(nopsim_counter(sim, name, &value), 0);
    return value;
}

TEST(runs_a_filter) {
    Text output = {0};
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], "quiet", 5), 5);
    close(ends[1]);
    nopsim *sim = with_program(BUILD_DIRECTORY "/tests/conformance/upper-case.nop", &output);
    nopsim_set_input(sim, ends[0]);
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), 0);
    assert_string_equal(output.bytes, "QUIET");
    nopsim_free(sim);
    assert_int_equal(close(ends[0]), 0);
}

TEST(pauses_change_nothing) {
    Text whole = {0}, pieces = {0};
    nopsim *plain = with_program("examples/sieve.s", &whole),
           *paused = with_program("examples/sieve.s", &pieces);
    assert_int_equal(nopsim_run(plain, NOPSIM_TO_END), 0);
    for (uint64_t tick = 0; nopsim_run(paused, tick) == NOPSIM_PAUSED; tick += 997)
        assert_int_equal(counter(paused, "ticks"), tick);
    assert_true(whole.size > 0);
    assert_string_equal(pieces.bytes, whole.bytes);
    assert_int_equal(counter(paused, "ticks"), counter(plain, "ticks"));
    assert_int_equal(counter(paused, "instructions"), counter(plain, "instructions"));
    nopsim_free(plain);
    nopsim_free(paused);
}

TEST(reads_the_memory_of_busy_and_untouched_units) {
    Text output = {0};
    nopsim *sim = with_program(BUILD_DIRECTORY "/tests/conformance/hello.nop", &output);
    assert_int_equal(nopsim_set(sim, "mesh", "3x2"), 0);
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), 0);
    assert_int_equal(counter(sim, "processors"), 6);
    uint32_t words[2];
    assert_int_equal(nopsim_read_memory(sim, 0, 0, 0, words, 1), 0);
    assert_int_equal(words[0], 0x01B24105); // 5 65 COMBINE 1
    assert_int_equal(nopsim_read_memory(sim, 5, 3, 0x3fbf, words, 2), 0);
    assert_int_equal(words[0], 0);
    assert_int_equal(words[1], 0x00C0A600); // 0 IN -64 0
    assert_int_equal(nopsim_read_memory(sim, 6, 0, 0, words, 1), NOPSIM_ERROR);
    assert_int_equal(nopsim_read_memory(sim, 0, 0, 0x3fff, words, 2), NOPSIM_ERROR);
    nopsim_free(sim);
}

TEST(tells_of_faults_and_deadlocks) {
    static const struct {
        const char *program, *message;
        int status;
    } cases[] = {{BUILD_DIRECTORY "/tests/conformance/orphan-fault.nop", "division by zero", 70},
                 {BUILD_DIRECTORY "/tests/conformance/deadlock.nop", "deadlock", 71}};
    for (size_t i = 0; i < 2; i++) {
        Text output = {0}, messages = {0};
        nopsim *sim = with_program(cases[i].program, &output);
        nopsim_set_messages(sim, keep, &messages);
        assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), cases[i].status);
        assert_non_null(strstr(messages.bytes, cases[i].message));
        nopsim_free(sim);
    }
}

TEST(refuses_with_a_reason) {
    Text output = {.size = sizeof output.bytes - 1};
    uint64_t value;
    nopsim *sim = with_program("no such file.nop", &output);
    assert_int_equal(nopsim_set(sim, "mash", "2x2"), NOPSIM_ERROR);
    assert_int_equal(nopsim_set(sim, "mesh", "2 by 2"), NOPSIM_ERROR);
    assert_non_null(strstr(nopsim_error(sim), "2 by 2"));
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), NOPSIM_ERROR);
    assert_non_null(strstr(nopsim_error(sim), "no such file.nop"));
    assert_int_equal(nopsim_counter(sim, "ticks", &value), NOPSIM_ERROR);
    nopsim_free(sim);

    sim = with_program(BUILD_DIRECTORY "/tests/conformance/hello.nop", &output);
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), 74);
    assert_int_equal(nopsim_set(sim, "bare", NULL), NOPSIM_ERROR);
    assert_int_equal(nopsim_counter(sim, "tocks", &value), NOPSIM_ERROR);
    nopsim_free(sim);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(runs_a_filter),
        cmocka_unit_test(pauses_change_nothing),
        cmocka_unit_test(reads_the_memory_of_busy_and_untouched_units),
        cmocka_unit_test(tells_of_faults_and_deadlocks),
        cmocka_unit_test(refuses_with_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
