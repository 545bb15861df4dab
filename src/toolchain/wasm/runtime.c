#include "toolchain/wasm/runtime.h"

#include "support/file.h"
#include "toolchain/wasm/read/module.h"

const char *routine_name(Routine routine) {
    static const char *const names[] = {
#define X(name, text) text,
        ROUTINES(X)
#undef X
    };
    return names[routine];
}

static bool read_part(const char *directory, const char *name, const char *suffix, Buffer *part,
                      Error *error) {
    Buffer path = {0};
    buffer_printf(&path, "%s/%s%s", directory, name, suffix);
    bool done = file_read(buffer_text(&path), WASM_MAX_FILE_BYTES, part, error);
    buffer_free(&path);
    return done;
}

bool runtime_read(const char *directory, Runtime *runtime, Error *error) {
    *runtime = (Runtime){0};
    Buffer start = {0};
    buffer_printf(&start, "%s/routines", directory);
    bool done = read_part(directory, "soft", ".wasm", &runtime->soft, error);
    for (Routine routine = 0; done && routine < ROUTINE_COUNT; routine++)
        done =
            read_part(buffer_text(&start), routine_name(routine), ".s", &runtime->routines[routine], error) &&
            (buffer_append(&runtime->routines[routine], "", 1) || FAIL(error, "out of memory"));
    buffer_free(&start);
    return done;
}

void runtime_free(Runtime *runtime) {
    buffer_free(&runtime->soft);
    for (Routine routine = 0; routine < ROUTINE_COUNT; routine++) buffer_free(&runtime->routines[routine]);
}
