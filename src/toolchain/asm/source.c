// Finding and reading source files.
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "support/file.h"
#include "support/text.h"
#include "toolchain/asm/program.h"

enum { MAX_SOURCES = 1000 };

bool source_add(Program *program, const char *path, const void *bytes, size_t size) {
    program->source_bytes += size;
    if (program->source_bytes > MAX_SOURCE_BYTES)
        return FAIL(program->error, "%s: too much source: the limit is %d bytes", path, MAX_SOURCE_BYTES);
    Source source = {.path =
                         intern_text(&program->strings, intern_add(&program->strings, path, strlen(path)))};
    bool done = text_decode(path, bytes, size, &source.text, program->error);
    if (done && !(source.path && buffer_append(&program->sources, &source, sizeof source)))
        done = FAIL_MEMORY(program);
    if (!done) buffer_free(&source.text);
    return done;
}

bool source_read(Program *program, const char *path) {
    if (intern_add(&program->inputs, path, strlen(path)) == NO_NAME) return FAIL_MEMORY(program);
    Buffer bytes = {0};
    bool done = file_read(path, MAX_SOURCE_BYTES, &bytes, program->error) &&
                source_add(program, path, bytes.data, bytes.size);
    buffer_free(&bytes);
    return done;
}

typedef struct Path {
    char text[PATH_MAX];
} Path;

// Only regular files count: a device or a pipe could keep us waiting for ever.
static bool is_found_in(const char *directory, size_t length, const char *name, Path *path) {
    const char *separator = length && directory[length - 1] != '/' ? "/" : "";
    int size = snprintf(path->text, sizeof path->text, "%.*s%s%s", (int)length, directory, separator, name);
    struct stat status;
    return size < PATH_MAX && stat(path->text, &status) == 0 && S_ISREG(status.st_mode);
}

static bool is_found_in_library(const char *name, Path *path) {
    Buffer directory = {0};
    Error ignored;
    bool found = file_data_directory(&directory, &ignored) && buffer_printf(&directory, "/asm") &&
                 is_found_in(directory.data, directory.size, name, path);
    buffer_free(&directory);
    return found;
}

static bool search(const Program *program, const char *includer, const char *name, Path *path) {
    if (name[0] == '/') return is_found_in("", 0, name, path);
    const char *slash = strrchr(includer, '/');
    if (is_found_in(includer, slash ? (size_t)(slash + 1 - includer) : 0, name, path)) return true;
    for (size_t i = 0; i < program->options.include_count; i++) {
        const char *directory = program->options.include_directories[i];
        if (is_found_in(directory, strlen(directory), name, path)) return true;
    }
    return is_found_in_library(name, path);
}

bool source_include(Program *program, Position at, const char *name, uint32_t *source) {
    Path path;
    if (program->options.plain_includes && strchr(name, '/'))
        return FAIL_AT(program, at, "only plain file names may be included here");
    if (!search(program, program_source(program, at.source)->path, name, &path))
        return FAIL_AT(
            program, at,
            "cannot find the file \"%.200s\" beside this one, in an -I directory or in the library", name);
    size_t count = BUFFER_COUNT(&program->sources, Source);
    for (*source = 0; *source < count; ++*source)
        if (file_is_same(program_source(program, *source)->path, path.text)) return true;
    if (count == MAX_SOURCES) return FAIL_AT(program, at, "too many files: the limit is %d", MAX_SOURCES);
    if (source_read(program, path.text)) return true;
    Error cause = *program->error;
    return FAIL_AT(program, at, "%s", cause.message);
}
