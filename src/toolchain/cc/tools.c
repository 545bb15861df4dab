#include "toolchain/cc/tools.h"

#include <errno.h>
#include <stdlib.h>

#include "support/os/file.h"
#include "support/os/subprocess.h"

static const struct {
    const char *name, *variable, *package;
} tools[] = {
    [TOOL_CLANG] = {"clang", "NOPCC_CLANG", "clang"}, [TOOL_LINKER] = {"wasm-ld", "NOPCC_WASM_LD", "lld"}};

// Tries the name that the environment gives, or else the plain name and then Debian's numbered ones.
static bool start(TempDir *tempdir, Tool tool, const char **command, Subprocess *child, Error *error) {
    enum { OLDEST = 14, NEWEST = 40 };
    const char *chosen = getenv(tools[tool].variable);
    if (chosen && !*chosen) chosen = NULL;
    command[0] = chosen ? chosen : tools[tool].name;
    int problem = subprocess_start(child, command);
    for (int version = NEWEST; !chosen && problem == ENOENT && version >= OLDEST; version--) {
        command[0] = tempdir_text(tempdir, "%s-%d", tools[tool].name, version);
        problem = subprocess_start(child, command);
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

bool tool_run(TempDir *tempdir, Tool tool, Words *arguments, Buffer *messages, Error *error) {
    enum { MAX_MESSAGE_BYTES = 256 << 20 };
    Words command = {0};
    Subprocess child = {.messages = tempdir_text(tempdir, "%s/messages", tempdir->directory)};
    words_add(&command, NULL); // for the name
    words_append(&command, arguments);
    words_add(&command, NULL);
    messages->size = 0;
    bool done = (!(command.failed || tempdir->strings.failed) || FAIL(error, "out of memory")) &&
                start(tempdir, tool, (const char **)command.data, &child, error);
    if (done) {
        if (tempdir->show_command) tempdir->show_command((const char *const *)command.data);
        done = subprocess_finish(&child, error);
        done &= file_read(child.messages, MAX_MESSAGE_BYTES, messages, error);
    }
    buffer_free(&command);
    buffer_free(arguments);
    return done;
}
