// Finding and reading source files.
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "support/os/file.h"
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

typedef struct Search {
    const Program *program;
    const char *name;
    Path found;
    bool has_found;
} Search;

static bool is_being_read(const Program *program, const char *path) {
    for (uint32_t i = 0; i < BUFFER_COUNT(&program->sources, Source); i++)
        if (program_source(program, i)->open && file_is_same(program_source(program, i)->path, path))
            return true;
    return false;
}

// Only regular files count: a device or a pipe could keep us waiting for ever. A file that is being read
// counts only if there is no other, so that a program may be named like a library that it includes.
static bool look_in(Search *search, const char *directory, size_t length) {
    const char *separator = length && directory[length - 1] != '/' ? "/" : "";
    Path path;
    int size =
        snprintf(path.text, sizeof path.text, "%.*s%s%s", (int)length, directory, separator, search->name);
    struct stat status;
    if (size >= PATH_MAX || stat(path.text, &status) != 0 || !S_ISREG(status.st_mode)) return false;
    bool is_usable = !is_being_read(search->program, path.text);
    if (is_usable || !search->has_found) search->found = path;
    search->has_found = true;
    return is_usable;
}

static void look_in_library(Search *search) {
    Buffer directory = {0};
    Error ignored;
    if (file_data_directory(&directory, &ignored) && buffer_printf(&directory, "/asm"))
        look_in(search, directory.data, directory.size);
    buffer_free(&directory);
}

static void look_everywhere(Search *search, const char *includer) {
    const AssemblyOptions *options = &search->program->options;
    const char *slash = search->name[0] == '/' ? NULL : strrchr(includer, '/');
    if (look_in(search, includer, slash ? (size_t)(slash + 1 - includer) : 0) || search->name[0] == '/')
        return;
    for (size_t i = 0; i < options->include_count; i++)
        if (look_in(search, options->include_directories[i], strlen(options->include_directories[i]))) return;
    look_in_library(search);
}

bool source_include(Program *program, Position at, const char *name, uint32_t *source) {
    if (program->options.plain_includes && strchr(name, '/'))
        return FAIL_AT(program, at, "only plain file names may be included here");
    Search search = {.program = program, .name = name};
    look_everywhere(&search, program_source(program, at.source)->path);
    if (!search.has_found)
        return FAIL_AT(
            program, at,
            "cannot find the file \"%.200s\" beside this one, in an -I directory or in the library", name);
    size_t count = BUFFER_COUNT(&program->sources, Source);
    for (*source = 0; *source < count; ++*source)
        if (file_is_same(program_source(program, *source)->path, search.found.text)) return true;
    if (count == MAX_SOURCES) return FAIL_AT(program, at, "too many files: the limit is %d", MAX_SOURCES);
    if (source_read(program, search.found.text)) return true;
    Error cause = *program->error;
    return FAIL_AT(program, at, "%s", cause.message);
}
