#include "toolchain/cc/tempdir.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>

#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/file.h"

const char *tempdir_text(TempDir *tempdir, const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    bool done = buffer_reserve(&tempdir->strings, sizeof text) && vasprintf(&text, format, arguments) >= 0;
    va_end(arguments);
    tempdir->strings.failed |= !done;
    if (done) words_add(&tempdir->strings, text);
    return done ? text : "";
}

static bool find_runtime(TempDir *tempdir, Error *error) {
    Buffer data = {0};
    bool found = file_data_directory(&data, error);
    if (found) tempdir->runtime = tempdir_text(tempdir, "%s/c", buffer_text(&data));
    buffer_free(&data);
    return found && (access(tempdir_text(tempdir, "%s/libnop.a", tempdir->runtime), R_OK) == 0 ||
                     FAIL(error, "the C library is missing from %s; the installation is incomplete",
                          tempdir->runtime));
}

bool tempdir_open(TempDir *tempdir, Error *error) {
    *tempdir = (TempDir){0};
    if (!find_runtime(tempdir, error)) return false;
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent) parent = "/tmp";
    tempdir->directory = mkdtemp((char *)tempdir_text(tempdir, "%s/nopcc-XXXXXX", parent));
    return tempdir->directory ||
           FAIL(error, "cannot make a temporary directory in %s: %s", parent, strerror(errno));
}

void tempdir_close(TempDir *tempdir) {
    DIR *directory = tempdir->directory ? opendir(tempdir->directory) : NULL;
    if (directory) {
        for (const struct dirent *entry; (entry = readdir(directory));)
            unlinkat(dirfd(directory), entry->d_name, 0);
        closedir(directory);
        rmdir(tempdir->directory);
    }
    for (size_t i = 0; i < words_count(&tempdir->strings); i++) free((char *)words_at(&tempdir->strings, i));
    buffer_free(&tempdir->strings);
}

static const struct {
    const char *name, *variable, *package;
} tools[] = {
    [TOOL_CLANG] = {"clang", "NOPCC_CLANG", "clang"}, [TOOL_LINKER] = {"wasm-ld", "NOPCC_WASM_LD", "lld"}};

// Gives an errno value.
static int spawn(const char **command, const char *messages, pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (messages)
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, messages, O_WRONLY | O_CREAT | O_TRUNC,
                                         0600);
    int problem = posix_spawnp(child, command[0], &actions, NULL, (char *const *)command, environ);
    posix_spawn_file_actions_destroy(&actions);

    return problem;
}

// Tries the name that the environment gives, or else the plain name and then Debian's numbered ones.
static bool start(TempDir *tempdir, Tool tool, const char **command, const char *messages, pid_t *child,
                  Error *error) {
    enum { OLDEST = 14, NEWEST = 40 };
    const char *chosen = getenv(tools[tool].variable);
    if (chosen && !*chosen) chosen = NULL;
    command[0] = chosen ? chosen : tools[tool].name;
    int problem = spawn(command, messages, child);
    for (int version = NEWEST; !chosen && problem == ENOENT && version >= OLDEST; version--) {
        command[0] = tempdir_text(tempdir, "%s-%d", tools[tool].name, version);
        problem = spawn(command, messages, child);
    }
    if (!problem) return true;
    if (chosen)
        return FAIL(error, "cannot run %s, which %s names: %s", chosen, tools[tool].variable,
                    strerror(problem));
    return FAIL(
        error, "cannot run %s: %s; install version %d or newer (on Debian: apt install %s), or name it in %s",
        tools[tool].name, problem == ENOENT ? "it is not on the PATH" : strerror(problem), OLDEST,
        tools[tool].package, tools[tool].variable);
}

static bool finish(const char *name, pid_t child, Error *error) {
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR) return FAIL(error, "cannot wait for %s: %s", name, strerror(errno));
    if (WIFSIGNALED(status)) return FAIL(error, "%s was stopped: %s", name, strsignal(WTERMSIG(status)));
    return WEXITSTATUS(status) == 0 || FAIL(error, "%s", "");
}

bool tempdir_run(TempDir *tempdir, Tool tool, Words *arguments, const char *messages, Error *error) {
    Words command = {0};
    pid_t child = 0;
    words_add(&command, NULL); // for the name
    buffer_append(&command, arguments->data, arguments->size);
    words_add(&command, NULL);
    bool done =
        (!(command.failed || arguments->failed || tempdir->strings.failed) || FAIL(error, "out of memory")) &&
        start(tempdir, tool, (const char **)command.data, messages, &child, error);
    if (done && tempdir->show_command) tempdir->show_command((const char *const *)command.data);
    done = done && finish(words_at(&command, 0), child, error);
    buffer_free(&command);
    buffer_free(arguments);
    return done;
}
