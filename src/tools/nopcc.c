// nopcc: C, or WebAssembly, to an image and its symbols.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "cc/build.h"

enum { STATUS_FAILED = 1, STATUS_USAGE = 2 };

static const char usage[] =
    "Usage: nopcc [OPTION]... FILE...\n"
    "Compile C into an image for 'nopsim --init', with a symbol file beside it.\n"
    "A FILE is C source (.c), an object (.o), an archive (.a) or a WebAssembly module (.wasm).\n"
    "\n"
    "  -o FILE             the output (default: the first FILE's name with .nop, .s or .o)\n"
    "  -c                  only compile each source to an object\n"
    "  -S                  write the whole program as assembly for nopas\n"
    "  -E                  only preprocess\n"
    "  -O2, -Os, -Oz, -Og  optimise for speed, size (the default), least size, or debugging\n"
    "  -g                  keep source lines, for fault reports, traces and the debugger\n"
    "  -I DIR, -D NAME[=VALUE], -U NAME, -std=..., -W..., -f..., -MD\n"
    "                      as for clang\n"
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

// Signals that would end the program wait until the temporary files are gone.
static bool run(const Request *request, Error *error) {
    sigset_t held, before;
    sigemptyset(&held);
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < COUNT_OF(signals); i++) sigaddset(&held, signals[i]);
    sigprocmask(SIG_BLOCK, &held, &before);

    Workshop workshop;
    Buffer report = {0};
    bool done = workshop_open(&workshop, error);
    if (request->shows_commands) workshop.show_command = show_command;
    done = done && build(&workshop, request, &report, error);
    workshop_close(&workshop);
    sigprocmask(SIG_SETMASK, &before, NULL);
    fputs(buffer_text(&report), stderr);
    buffer_free(&report);
    return done;
}

int main(int argc, char **argv) {
    Request request;
    Error error;
    int status = EXIT_SUCCESS;
    if (!request_parse(argc - 1, argv + 1, &request, &error)) {
        fprintf(stderr, "nopcc: %s\nTry 'nopcc --help'.\n", error.message);
        status = STATUS_USAGE;
    } else if (request.goal >= GOAL_HELP) {
        status = fputs(request.goal == GOAL_HELP ? usage : "nopcc " NOPSIM_VERSION "\n", stdout) < 0;
    } else if (!run(&request, &error)) {
        if (error.message[0]) fprintf(stderr, "nopcc: %s\n", error.message);
        status = STATUS_FAILED;
    }
    request_free(&request);
    return status;
}
