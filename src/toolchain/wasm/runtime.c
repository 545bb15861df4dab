#include "toolchain/wasm/runtime.h"

#include <dirent.h>
#include <stdio.h>

#include "support/os/file.h"
#include "toolchain/wasm/read/module.h"

const char *routine_name(Routine routine) {
    static const char *const names[] = {
#define X(name, text) text,
        ROUTINES(X)
#undef X
    };
    return names[routine];
}

bool routine_is_called_by(Routine routine, const char *assembly) {
    char reference[32];
    snprintf(reference, sizeof reference, "@$%s ", routine_name(routine));
    return strstr(assembly, reference);
}

static bool read_part(const char *directory, const char *name, const char *suffix, Buffer *part,
                      Error *error) {
    Buffer path = {0};
    buffer_printf(&path, "%s/%s%s", directory, name, suffix);
    bool done = file_read(buffer_text(&path), WASM_MAX_FILE_BYTES, part, error);
    buffer_free(&path);
    return done;
}

static bool add_routine(Runtime *runtime, const char *directory, const char *name, size_t length,
                        Error *error) {
    RoutineFile *file = buffer_extend(&runtime->routines, sizeof *file);
    if (!file) return FAIL(error, "out of memory");
    *file = (RoutineFile){0};
    snprintf(file->name, sizeof file->name, "%.*s", (int)length, name);
    return read_part(directory, file->name, ".s", &file->text, error) &&
           (buffer_append(&file->text, "", 1) || FAIL(error, "out of memory"));
}

static bool add_replacements(Runtime *runtime, const char *directory, Error *error) {
    DIR *listing = opendir(directory);
    bool done = listing || FAIL(error, "cannot list %s", directory);
    for (const struct dirent *entry; done && (entry = readdir(listing));)
        if (!strncmp(entry->d_name, "__nop_", 6) && file_has_suffix(entry->d_name, ".s"))
            done = add_routine(runtime, directory, entry->d_name, file_stem_length(entry->d_name), error);
    if (listing) closedir(listing);
    return done;
}

bool runtime_read(const char *directory, Runtime *runtime, Error *error) {
    *runtime = (Runtime){0};
    Buffer path = {0};
    buffer_printf(&path, "%s/routines", directory);
    const char *routines = buffer_text(&path);
    bool done = read_part(directory, "soft", ".wasm", &runtime->soft, error);
    for (Routine routine = 0; done && routine < ROUTINE_COUNT; routine++)
        done = add_routine(runtime, routines, routine_name(routine), strlen(routine_name(routine)), error);
    done = done && add_replacements(runtime, routines, error);
    buffer_free(&path);
    return done;
}

const RoutineFile *runtime_replacement(const Runtime *runtime, const char *name) {
    const RoutineFile *files = runtime->routines.data;
    for (size_t i = ROUTINE_COUNT; i < BUFFER_COUNT(&runtime->routines, RoutineFile); i++)
        if (!strcmp(files[i].name, name)) return &files[i];
    return NULL;
}

void runtime_free(Runtime *runtime) {
    RoutineFile *files = runtime->routines.data;
    for (size_t i = 0; i < BUFFER_COUNT(&runtime->routines, RoutineFile); i++) buffer_free(&files[i].text);
    buffer_free(&runtime->routines);
    buffer_free(&runtime->soft);
}
