#include "sim/host/program_file.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "support/os/file.h"
#include "support/os/subprocess.h"

enum { MAX_COMPILER_MESSAGES = 16 << 20 };

bool program_file_is_for_compiler(const char *path) {
    return file_has_suffix(path, ".c") || file_has_suffix(path, ".o") || file_has_suffix(path, ".a") ||
           file_has_suffix(path, ".wasm");
}

static bool read_image(const char *path, Assembly *program, Buffer *messages, Error *error) {
    if (!image_read(path, &program->image, error)) return false;
    if (!symbols_read_beside(path, &program->image, &program->symbols, error))
        buffer_printf(messages, "nopsim: warning: %s; going on without symbols\n", error->message);
    return true;
}

typedef struct Compilation {
    char nopcc[PATH_MAX], source[PATH_MAX + 2], image[PATH_MAX], messages[PATH_MAX];
} Compilation;

static bool run_compiler(const Compilation *paths, const char *const *words, size_t count, Error *error) {
    const char *before[] = {paths->nopcc, "-g", "-o", paths->image, paths->source}, *end = NULL;
    Buffer command = {0};
    buffer_append(&command, (const void *)before, sizeof before);
    if (count) buffer_append(&command, (const void *)words, count * sizeof *words);
    buffer_append(&command, (const void *)&end, sizeof end);
    bool done = command.failed
                    ? FAIL(error, "out of memory")
                    : subprocess_run(&(Subprocess){.messages = paths->messages}, command.data, error);
    buffer_free(&command);
    return done;
}

static bool compile(const char *path, const char *const *words, size_t count, const char *directory,
                    Assembly *program, Buffer *messages, Error *error) {
    Compilation paths;
    if (!file_find_program("nopcc", paths.nopcc, error)) return false;
    snprintf(paths.source, sizeof paths.source, "%s%s", *path == '-' ? "./" : "", path);
    snprintf(paths.image, sizeof paths.image, "%s/program.nop", directory);
    snprintf(paths.messages, sizeof paths.messages, "%s/messages", directory);
    bool compiled = run_compiler(&paths, words, count, error);
    file_read(paths.messages, MAX_COMPILER_MESSAGES, messages, &(Error){0});
    if (!compiled) return *error->message ? false : FAIL(error, "%s: did not compile; nothing ran", path);
    if (!read_image(paths.image, program, messages, error))
        return FAIL(error, "%s: with these options nopcc makes no program", path);
    intern_add(&program->inputs, path, strlen(path));
    for (size_t i = 0; i < count; i++)
        if (program_file_is_for_compiler(words[i])) intern_add(&program->inputs, words[i], strlen(words[i]));
    return true;
}

bool program_file_load(const char *path, const char *const *compiler_words, size_t word_count,
                       Assembly *program, Buffer *messages, Error *error) {
    *program = (Assembly){0};
    if (!program_file_is_for_compiler(path)) {
        if (word_count)
            return FAIL(error, "%s is not a C source, so the compiler's option %s has no use", path,
                        *compiler_words);
        bool is_assembly = file_has_suffix(path, ".s") || file_has_suffix(path, ".asm");
        return is_assembly ? assemble_file(path, NULL, program, error)
                           : read_image(path, program, messages, error);
    }
    Buffer directory = {0};
    bool made = scratch_directory_make("nopsim", &directory, error);
    bool done =
        made && compile(path, compiler_words, word_count, buffer_text(&directory), program, messages, error);
    if (made) scratch_directory_remove(buffer_text(&directory));
    buffer_free(&directory);
    return done;
}
