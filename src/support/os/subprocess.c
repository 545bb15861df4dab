#include "support/os/subprocess.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/os/descriptor.h"

static int spawn(Subprocess *child, const char *const *command, int output) {
    posix_spawn_file_actions_t actions;
    int problem = posix_spawn_file_actions_init(&actions);
    if (problem) return problem;
    if (child->messages)
        problem = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, child->messages,
                                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
    if (!problem && output >= 0) problem = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (!problem)
        problem = posix_spawnp(&child->id, command[0], &actions, NULL, (char *const *)command, environ);
    posix_spawn_file_actions_destroy(&actions);
    return problem;
}

int subprocess_start(Subprocess *child, const char *const *command) {
    int ends[2] = {-1, -1};
    if (child->output && pipe2(ends, O_CLOEXEC) != 0) return errno;
    child->name = command[0];
    child->pipe = ends[0];
    int problem = spawn(child, command, ends[1]);
    if (child->output) close(ends[1]);
    if (child->output && problem) close(ends[0]);
    return problem;
}

bool subprocess_finish(Subprocess *child, Error *error) {
    if (child->output) {
        char chunk[4096];
        for (ssize_t count; (count = descriptor_read(child->pipe, chunk, sizeof chunk)) > 0;)
            buffer_append(child->output, chunk, (size_t)count);
        close(child->pipe);
    }
    int status;
    while (waitpid(child->id, &status, 0) < 0)
        if (errno != EINTR) return FAIL(error, "cannot wait for %s: %s", child->name, strerror(errno));
    if (WIFSIGNALED(status))
        return FAIL(error, "%s was stopped: %s", child->name, strsignal(WTERMSIG(status)));
    if (child->output && child->output->failed) return FAIL(error, "out of memory");
    return WEXITSTATUS(status) == 0 || FAIL(error, "%s", "");
}

bool subprocess_run(Subprocess *child, const char *const *command, Error *error) {
    int problem = subprocess_start(child, command);
    return problem ? FAIL(error, "cannot run %s: %s", command[0], strerror(problem))
                   : subprocess_finish(child, error);
}

bool scratch_directory_make(const char *prefix, Buffer *path, Error *error) {
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent) parent = "/tmp";
    size_t start = path->size;
    if (!buffer_printf(path, "%s/%s-XXXXXX", parent, prefix)) return FAIL(error, "out of memory");
    return mkdtemp((char *)buffer_text(path) + start) ||
           FAIL(error, "cannot make a temporary directory in %s: %s", parent, strerror(errno));
}

void scratch_directory_remove(const char *path) {
    DIR *directory = opendir(path);
    if (!directory) return;
    for (const struct dirent *entry; (entry = readdir(directory));)
        unlinkat(dirfd(directory), entry->d_name, 0);
    closedir(directory);
    rmdir(path);
}
