#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sim/host/simulation.h"
#include "sim/launcher/options.h"
#include "sim/launcher/ports.h"
#include "sim/launcher/supervisor.h"
#include "support/os/file.h"
#include "support/tool.h"

static int print(Buffer *text, Error *error) {
    bool done = descriptor_write(STDOUT_FILENO, text->data, text->size);
    if (!done) error_format(error, "standard output: cannot write: %s", strerror(errno));
    buffer_free(text);
    return done ? 0 : STATUS_HOST_FAILED;
}

static void append_for_shell(Buffer *text, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=_";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    buffer_printf(text, "%s", quote);
    for (; *word; word++) buffer_append(text, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    buffer_printf(text, "%s", quote);
}

static int print_commands(const Buffer *commands, uint32_t count, Error *error) {
    Buffer text = {0};
    for (uint32_t index = count; index-- > 0;) {
        const char *word = commands[index].data;
        for (const char *end = word + commands[index].size; word < end; word += strlen(word) + 1) {
            append_for_shell(&text, word);
            buffer_printf(&text, " ");
        }
        buffer_printf(&text, "%s# processor %u\n", index ? "& " : "", index);
    }
    return print(&text, error);
}

static bool make_commands(const LauncherOptions *launcher, const uint16_t *ports, Buffer *commands,
                          Error *error) {
    char nopsim[PATH_MAX];
    if (!file_find_program("nopsim", nopsim, error)) return false;
    for (uint32_t index = 0; index < topology_count(launcher->topology); index++) {
        buffer_printf(&commands[index], "%s%c", nopsim, '\0');
        launcher_append_arguments(launcher, index, ports, &commands[index]);
        if (commands[index].failed) return FAIL(error, "out of memory");
    }
    return true;
}

// Each instance costs the launcher five descriptors, and the usual soft limit is 1024.
static void allow_many_descriptors(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

static int launch(const LauncherOptions *launcher, Error *error) {
    uint32_t count = topology_count(launcher->topology);
    uint16_t ports[MAX_INSTANCES];
    Buffer held = {0}, commands[MAX_INSTANCES] = {0};
    allow_many_descriptors();
    for (uint32_t index = 0; index < count; index++)
        ports[index] = (uint16_t)(launcher->first_port + index * LINKS);
    int status = STATUS_HOST_FAILED;
    if ((launcher->first_port || ports_reserve(count, ports, &held, error)) &&
        make_commands(launcher, ports, commands, error))
        status = launcher->dry_run ? print_commands(commands, count, error)
                                   : supervisor_run(commands, count, launcher->debug, error);
    ports_release(&held);
    for (uint32_t index = 0; index < count; index++) buffer_free(&commands[index]);
    return status;
}

static int obey(const LauncherOptions *launcher, Error *error) {
    Buffer text = {0};
    if (launcher->options.help)
        launcher_append_help(&text);
    else if (launcher->options.version)
        buffer_printf(&text, "nopnet %s\n", NOPSIM_VERSION);
    else if (!launcher->options.settings.init && !launcher->dry_run)
        fputs("nopnet: warning: without --init, all processors wait in the boot ROM until Ctrl-C\n", stderr);
    return text.size ? print(&text, error) : launch(launcher, error);
}

int main(int argc, char **argv) {
    LauncherOptions launcher;
    Error error;
    int status = STATUS_USAGE;
    if (launcher_options_parse(&launcher, argv + (argc > 0), &error)) {
        *error.message = '\0';
        status = obey(&launcher, &error);
        tool_complain("nopnet", &error);
    } else {
        tool_refuse("nopnet", error.message);
    }
    launcher_options_free(&launcher);
    return status;
}
