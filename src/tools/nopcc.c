// nopcc: C, or WebAssembly, to an image and its symbols.
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/tool.h"
#include "toolchain/cc/build.h"

static const char usage[] =
    "Usage: nopcc [OPTION]... FILE...\n"
    "Compile C into an image for 'nopsim --init', with a symbol file beside it.\n"
    "A FILE is C source (.c), an object (.o), an archive (.a) or a WebAssembly module (.wasm).\n"
    "\n"
    "  -o FILE             the output (default: the first FILE's name with .nop, .s or .o)\n"
    "  -c                  only compile each source to an object\n"
    "  -S                  write the whole program as assembly for nopas\n"
    "  -E                  only preprocess\n"
    "  -fsyntax-only       only check the sources\n"
    "  -O2, -Os, -Oz, -Og  optimise for speed, size (the default), least size, or debugging\n"
    "  -g                  keep lines and variables, for fault reports, traces and the debugger\n"
    "  -I DIR, -D NAME[=VALUE], -U NAME, -std=..., -W..., -f..., -MD\n"
    "                      as for clang\n"
    "  -fsanitize=LIST     stop at mistakes: undefined, bounds, heap\n"
    "  --stack-size BYTES  stack that the heap must leave free (default: all that the\n"
    "                      program can need, or if it is recursive 2K more)\n"
    "  --sizes             show where the memory goes\n"
    "  -v                  show the commands that are run\n"
    "  -h, --help          show this help\n"
    "  --version           show the version\n"
    "\n"
    "A file named - is standard input or output. 'man nopcc' has more.\n";

static void show_command(const char *const *command) {
    for (; *command; command++) fprintf(stderr, "%s%c", *command, command[1] ? ' ' : '\n');
}

static int work(TempDir *tempdir, const CcOptions *options) {
    Error error;
    Buffer report = {0};
    if (options->shows_commands) tempdir->show_command = show_command;
    bool done = build(tempdir, options, &report, &error);
    fputs(buffer_text(&report), stderr);
    buffer_free(&report);
    return done ? EXIT_SUCCESS : tool_complain("nopcc", &error);
}

// Passes signals on to the child until it ends, and gives its wait status.
static int supervise(pid_t child, const sigset_t *signals) {
    int status = 0, number;
    while (waitpid(child, &status, WNOHANG) == 0)
        if (sigwait(signals, &number) == 0 && number != SIGCHLD) kill(child, number);
    return status;
}

// A child does the work, so that the temporary files go however it ends.
static int run(const CcOptions *options) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGCHLD};
    sigset_t signals, before;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) sigaddset(&signals, numbers[i]);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, &before);

    TempDir tempdir;
    Error error;
    bool is_open = tempdir_open(&tempdir, &error);
    pid_t child = is_open ? fork() : -1;
    if (child == 0) {
        sigprocmask(SIG_SETMASK, &before, NULL);
        exit(work(&tempdir, options));
    }
    if (is_open && child < 0) error_format(&error, "cannot start a process: %s", strerror(errno));
    int status = child < 0 ? 0 : supervise(child, &signals);
    tempdir_close(&tempdir);
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (WIFSIGNALED(status)) raise(WTERMSIG(status));
    return child < 0 ? tool_complain("nopcc", &error) : WIFEXITED(status) ? WEXITSTATUS(status) : TOOL_FAILED;
}

static int print_text(CcGoal goal) {
    Buffer text = {0};
    buffer_printf(&text, "%s",
                  goal == GOAL_HELP      ? usage
                  : goal == GOAL_VERSION ? "nopcc " NOPSIM_VERSION "\n"
                                         : NOPSIM_VERSION "\n");
    return tool_print("nopcc", &text);
}

int main(int argc, char **argv) {
    CcOptions options;
    Error error;
    int status = !cc_options_parse(argv + (argc > 0), &options, &error) ? tool_refuse("nopcc", error.message)
                 : options.goal >= GOAL_HELP                            ? print_text(options.goal)
                                                                        : run(&options);
    cc_options_free(&options);
    return status;
}
