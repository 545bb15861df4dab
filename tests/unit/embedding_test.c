// libnopsim as a guest in a process that has its own signals, descriptors and locale.
#include "unit.h"

#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "nopsim.h"
#include "support/buffer.h"
#include "support/compiler.h"
#include "support/os/file.h"
#include "support/os/subprocess.h"

enum { MANY_BYTES = 300000 };

static int keep(void *text, const char *bytes, size_t size) {
    return !buffer_append(text, bytes, size);
}

static nopsim *with_program(const char *path) {
    nopsim *sim = nopsim_new();
    assert_int_equal(nopsim_set(sim, "init", path), 0);
    return sim;
}

// Gives line 2 a pipe, whose reader is a process that takes its time, reads that many bytes and leaves.
static pid_t give_slow_reader(nopsim *sim, size_t bytes) {
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    pid_t reader = fork();
    if (reader == 0) {
        char byte;
        close(ends[1]);
        usleep(50000);
        while (bytes && read(ends[0], &byte, 1) == 1) bytes--;
        _exit(bytes != 0);
    }
    close(ends[0]);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[1]);
    assert_int_equal(nopsim_set(sim, "file", path), 0);
    return reader;
}

static void assert_succeeds(pid_t child) {
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static volatile sig_atomic_t alarms;

static void count_alarm(UNUSED int number) {
    alarms++;
}

TEST(interruptions_change_nothing_and_a_closed_pipe_raises_no_signal) {
    signal(SIGPIPE, SIG_DFL);
    Buffer messages = {0};
    nopsim *sim = with_program("tests/faults/line2.s");
    nopsim_set_messages(sim, keep, &messages);
    pid_t reader = give_slow_reader(sim, MANY_BYTES);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = count_alarm}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL);
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), 74);
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    assert_true(alarms > 0);
    assert_non_null(strstr(buffer_text(&messages), "Broken pipe"));
    assert_succeeds(reader);
    sigset_t blocked;
    sigprocmask(SIG_BLOCK, NULL, &blocked);
    assert_false(sigismember(&blocked, SIGPIPE));
    nopsim_free(sim);
    buffer_free(&messages);
}

TEST(input_may_be_non_blocking) {
    int ends[2];
    assert_int_equal(pipe2(ends, O_NONBLOCK), 0);
    pid_t writer = fork();
    if (writer == 0) {
        usleep(50000);
        _exit(write(ends[1], "late", 4) != 4);
    }
    close(ends[1]);
    Buffer output = {0};
    nopsim *sim = with_program("examples/upper.s");
    nopsim_set_input(sim, ends[0]);
    nopsim_set_output(sim, keep, &output);
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), 0);
    assert_string_equal(buffer_text(&output), "LATE");
    assert_succeeds(writer);
    nopsim_free(sim);
    buffer_free(&output);
}

// Few hosts have such a locale installed, so the test makes one.
static bool use_decimal_comma(const char *directory) {
    char source[256], locale[256], messages[256];
    snprintf(source, sizeof source, "%s/source", directory);
    snprintf(locale, sizeof locale, "%s/", directory);
    snprintf(messages, sizeof messages, "%s/messages", directory);
    FILE *file = fopen(source, "w");
    assert_non_null(file);
    fputs("LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n", file);
    fclose(file);
    subprocess_run(&(Subprocess){.messages = messages},
                   (const char *[]){"localedef", "-c", "-i", source, locale, NULL}, &(Error){0});
    const char *name = strrchr(directory, '/');
    snprintf(locale, sizeof locale, "%.*s", (int)(name - directory), directory);
    setenv("LOCPATH", locale, 1);
    bool is_set = setlocale(LC_NUMERIC, name + 1);
    unsetenv("LOCPATH");
    snprintf(messages, sizeof messages, "%s/LC_MESSAGES", directory);
    scratch_directory_remove(messages);
    return is_set;
}

static void read_report(Buffer *page) {
    Buffer directory = {0}, path = {0};
    assert_true(scratch_directory_make("report", &directory, &(Error){0}));
    buffer_printf(&path, "%s/report.html", buffer_text(&directory));
    nopsim *sim = with_program("examples/sieve.s");
    assert_int_equal(nopsim_set(sim, "report", buffer_text(&path)), 0);
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), 0);
    assert_true(file_read(buffer_text(&path), SIZE_MAX, page, &(Error){0}));
    nopsim_free(sim);
    scratch_directory_remove(buffer_text(&directory));
    buffer_free(&directory);
    buffer_free(&path);
}

TEST(a_decimal_comma_changes_nothing) {
    Buffer directory = {0};
    assert_true(scratch_directory_make("locale", &directory, &(Error){0}));
    bool has_comma = use_decimal_comma(buffer_text(&directory));
    scratch_directory_remove(buffer_text(&directory));
    buffer_free(&directory);
    if (!has_comma) skip();
    nopsim *sim = nopsim_new();
    assert_int_equal(nopsim_set(sim, "clock", "1,5GHz"), NOPSIM_ERROR);
    assert_int_equal(nopsim_set(sim, "clock", "1.5GHz"), 0);
    assert_string_equal(nopsim_error(sim), "");
    assert_string_equal(localeconv()->decimal_point, ",");
    Buffer with_comma = {0}, plain = {0};
    read_report(&with_comma);
    setlocale(LC_NUMERIC, "C");
    read_report(&plain);
    assert_string_equal(buffer_text(&with_comma), buffer_text(&plain));
    buffer_free(&with_comma);
    buffer_free(&plain);
    nopsim_free(sim);
}

TEST(a_c_program_gets_arguments_and_standard_error) {
    Buffer messages = {0};
    nopsim *sim = with_program("tests/c/host/complain.c");
    assert_int_equal(nopsim_set(sim, "arg", "about this"), 0);
    nopsim_set_messages(sim, keep, &messages);
    assert_int_equal(nopsim_run(sim, NOPSIM_TO_END), 2);
    assert_string_equal(buffer_text(&messages), "complain: about this\n");
    assert_string_equal(nopsim_error(sim), "");
    nopsim_free(sim);
    buffer_free(&messages);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(interruptions_change_nothing_and_a_closed_pipe_raises_no_signal),
        cmocka_unit_test(input_may_be_non_blocking),
        cmocka_unit_test(a_decimal_comma_changes_nothing),
        cmocka_unit_test(a_c_program_gets_arguments_and_standard_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
