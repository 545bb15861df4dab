// noprun: compiles and runs a program, on one processor or many. It only rewrites its command line for
// nopsim.
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/cli/noprun_options.h"
#include "support/os/file.h"
#include "support/tool.h"

// What the launchers of Open MPI, MPICH and Slurm tell their processes. NULL outside them.
static const char *host_rank(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (getenv(names[i])) return getenv(names[i]);
    return NULL;
}

static int print_help_or_version(bool help) {
    Buffer text = {0};
    if (help)
        noprun_append_help(&text);
    else
        buffer_printf(&text, "noprun %s\n", NOPSIM_VERSION);
    return tool_print("noprun", &text);
}

static int become_nopsim(char **words) {
    char path[PATH_MAX];
    Error error;
    if (file_find_program(host_rank() ? "nopsim-mpi" : "nopsim", path, &error)) {
        words[0] = path;
        execv(path, words);
        error_format(&error, "cannot run %.1000s: %s", path, strerror(errno));
    }
    tool_complain("noprun", &error);
    return TOOL_USAGE;
}

int main(int argc, char **argv) {
    NopsimCommand command;
    Error error;
    int status;
    if (!noprun_translate(argv + (argc > 0), &command, &error))
        status = tool_refuse("noprun", error.message);
    else
        status = command.words ? become_nopsim(command.words) : print_help_or_version(command.help);
    nopsim_command_free(&command);
    return status;
}
