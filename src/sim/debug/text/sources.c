#include "sim/debug/text/sources.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/os/file.h"
#include "support/text.h"

enum { MAX_SOURCE_BYTES = 64 << 20, LONGEST_SHOWN_LINE = 1000 };

typedef struct SourceFile {
    const char *name; // belongs to the symbols, so it tells the program too
    Buffer text;
} SourceFile;

// Anything else could wait for ever.
static bool is_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

// Symbolic links stay as they are, because an editor knows the file by that path.
static bool append_absolute(const char *name, Buffer *path) {
    char directory[PATH_MAX] = "";
    if (*name != '/' && !getcwd(directory, sizeof directory)) return false;
    while (strncmp(name, "./", 2) == 0) name += 2;
    return buffer_printf(path, "%s%s%s", directory, *name == '/' ? "" : "/", name);
}

bool sources_find(const Assembly *program, const char *file, Buffer *path) {
    const char *directory = symbols_directory(program->symbols);
    Buffer built = {0};
    if (directory && *file != '/')
        buffer_printf(&built, "%s/%s", directory, file + (strncmp(file, "./", 2) ? 0 : 2));
    const char *const paths[] = {buffer_text(&built), file, file_base_name(file)};
    size_t found = 0;
    while (found < COUNT_OF(paths) && !is_regular(paths[found])) found++;
    bool done = found < COUNT_OF(paths) && append_absolute(paths[found], path);
    buffer_free(&built);
    return done;
}

static bool read_source(const Assembly *program, const char *name, Buffer *text, Error *error) {
    Buffer path = {0};
    bool done = sources_find(program, name, &path)
                    ? text_read(buffer_text(&path), MAX_SOURCE_BYTES, text, error)
                    : FAIL(error, "%s: cannot find this source file", name);
    buffer_free(&path);
    return done;
}

static SourceFile *need_file(Sources *sources, const Assembly *program, const char *name, Error *error) {
    SourceFile *files = sources->files.data, file = {.name = name};
    size_t count = BUFFER_COUNT(&sources->files, SourceFile);
    for (size_t i = 0; i < count; i++)
        if (files[i].name == name) return &files[i];
    if (read_source(program, name, &file.text, error) &&
        (buffer_append(&sources->files, &file, sizeof file) || FAIL(error, "%s: out of memory", name)))
        return (SourceFile *)sources->files.data + count;
    buffer_free(&file.text);
    return NULL;
}

bool sources_line(Sources *sources, const Assembly *program, const char *file, uint32_t line,
                  SourceText *text, Error *error) {
    SourceFile *source = need_file(sources, program, file, error);
    if (!source) return false;
    const char *start = buffer_text(&source->text);
    for (const char *end; line > 1 && (end = strchr(start, '\n')); line--) start = end + 1;
    size_t length = strcspn(start, "\n");
    *text =
        (SourceText){*start ? start : NULL, length < LONGEST_SHOWN_LINE ? (int)length : LONGEST_SHOWN_LINE};
    return true;
}

void sources_free(Sources *sources) {
    for (size_t i = 0; i < BUFFER_COUNT(&sources->files, SourceFile); i++)
        buffer_free(&((SourceFile *)sources->files.data)[i].text);
    buffer_free(&sources->files);
}
