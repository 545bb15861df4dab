// Assembly source to an image and its symbols. docs/assembly.md describes the language.
#ifndef TOOLCHAIN_ASM_ASSEMBLER_H
#define TOOLCHAIN_ASM_ASSEMBLER_H

#include "isa/symbols.h"
#include "support/intern.h"

typedef struct AssemblyOptions {
    // Searched after the including file's own directory, before the shipped library.
    const char *const *include_directories;
    size_t include_count;
    bool plain_includes; // refuses an include that names a directory
    // Lets image.count pass IMAGE_MAX_WORDS, so that a compiler can tell from the labels what is large.
    bool allow_oversize;
    Buffer *listing; // receives a listing unless NULL
} AssemblyOptions;

typedef struct Assembly {
    Image image;
    Symbols *symbols;
    InternTable inputs; // the paths of the files that were read
    Buffer marks;       // of uint32_t: the address of each .debug_mark
} Assembly;

// `options` may be NULL. An error reads "file:line:column: message", followed by the source line,
// and leaves nothing to free.
bool assemble_file(const char *path, const AssemblyOptions *options, Assembly *assembly, Error *error);
bool assemble_text(const char *name, const char *text, size_t size, const AssemblyOptions *options,
                   Assembly *assembly, Error *error);

// Refuses a path that cannot be written or is one of the inputs.
bool assembly_check_output(const char *path, const Assembly *assembly, Error *error);

// Writes the image to `path` and, unless that is "-", a device or a pipe, the symbols beside it.
bool assembly_write(const char *path, const Assembly *assembly, Error *error);
void assembly_free(Assembly *assembly);

#endif
