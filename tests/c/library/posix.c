// Signals, jumps, the environment, random numbers and options.
#define _GNU_SOURCE
#include <getopt.h>
#include <memory.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>

#include "show.h"

static jmp_buf place;

static void say(int number) {
    SHOW(number);
}

static void jump(int number) {
    longjmp(place, number - SIGABRT);
}

static void signals(void) {
    SHOW(signal(SIGINT, say) == SIG_DFL), SHOW(raise(SIGINT)), SHOW(raise(SIGINT));
    SHOW(signal(SIGINT, SIG_IGN) == say), SHOW(raise(SIGINT)), SHOW(signal(SIGINT, SIG_DFL) == SIG_IGN);
    SHOW_ERRNO(signal(SIGKILL, say) == SIG_ERR), SHOW_ERRNO(signal(-1, say) == SIG_ERR),
        SHOW_ERRNO(raise(999) != 0);
    signal(SIGABRT, jump);
    switch (setjmp(place)) {
    case 0: abort();
    case 1: puts("came back from abort");
    }
}

static void environment(void) {
    static char text[] = "NOP_B=put";
    SHOW(!getenv("NOP_A")), SHOW(setenv("NOP_A", "1", 0)), SHOW(setenv("NOP_A", "2", 0)),
        puts(getenv("NOP_A"));
    SHOW(putenv(text)), SHOW(setenv("NOP_A", getenv("NOP_B"), 1)), puts(getenv("NOP_A")),
        SHOW(!getenv("NOP_"));
    SHOW(unsetenv("NOP_A")), SHOW(!getenv("NOP_A")), puts(getenv("NOP_B")), SHOW_ERRNO(setenv("A=B", "", 1));
}

static void random_numbers(void) {
    unsigned short state[] = {1, 2, 3};
    unsigned seed = 7;
    for (int i = 0; i < 3; i++) {
        SHOW(random()), SHOW(rand()), SHOW(rand_r(&seed)), SHOW(lrand48()), SHOW(mrand48());
        SHOW(nrand48(state)), SHOW(jrand48(state)), printf("%a ", drand48()), printf("%a\n", erand48(state));
        srandom(seed), srand48(-i);
    }
    SHOW(seed48(state)[1]), SHOW(lrand48());
}

static void aligned_memory(void) {
    for (int round = 0; round < 400; round++) { // far more than fits, if any were lost
        size_t alignment = (size_t)8 << round % 9;
        void *first = aligned_alloc(alignment, alignment), *second = NULL;
        if (posix_memalign(&second, alignment, 100) || !first ||
            ((uintptr_t)first | (uintptr_t)second) % alignment)
            exit(1);
        memset(first, 1, alignment), memset(second, 2, 100);
        free(first), free(second);
    }
    void *unchanged = NULL;
    SHOW(posix_memalign(&unchanged, 24, 1)), SHOW(!unchanged);
}

static void options(const char *letters, const char *line) {
    static int flag;
    static const struct option names[] = {{"all", no_argument, NULL, 'a'},
                                          {"alike", required_argument, NULL, 'b'},
                                          {"colour", optional_argument, NULL, 'c'},
                                          {"flag", no_argument, &flag, 5},
                                          {0}};
    char *words[16], *text;
    int count = 0, index = -1;
    SHOW(asprintf(&text, "program %s", line));
    for (char *rest = text; (words[count] = strsep(&rest, " "));) count++;
    optind = 0;
    for (int c; (c = strchr(line, '=') ? getopt_long(count, words, letters, names, &index)
                                       : getopt(count, words, letters)) != -1;)
        printf("%d(%s,%d,%d,%d) ", c, optarg ? optarg : "", c == '?' || c == ':' ? optopt : 0, index, flag);
    for (int i = 0; i < count; i++) printf(i == optind ? "| %s " : "%s ", words[i]);
    SHOW(optind);
    free(text);
}

static void last_words(void) {
    puts("quick");
    fflush(stdout);
}

int main(void) {
    signals();
    environment();
    random_numbers();
    aligned_memory();
    static const char *const letters[] = {"ab:c::", ":ab:c::", "+ab:", "-ab:"};
    static const char *const lines[] = {"-a -b 1 -b2 -ab3 -c -c4 x",
                                        "x -a y - -b z w -- -a v",
                                        "-xa -: x -b",
                                        "-- -a",
                                        "x --all --ali=1 y --alike 2 --al --colour --col=red --flag",
                                        "--all=1 --none=1 -a x --alike"};
    for (size_t i = 0; i < sizeof letters / sizeof *letters; i++)
        for (size_t k = 0; k < sizeof lines / sizeof *lines; k++) options(letters[i], lines[k]);
    atexit(abort);
    at_quick_exit(last_words);
    quick_exit(3);
}
