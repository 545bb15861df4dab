// Assembly source to an image and its symbols.
#ifndef ASM_ASSEMBLER_H
#define ASM_ASSEMBLER_H

#include "isa/symbols.h"

typedef struct AssemblyOptions {
    const char *const
        *include_directories; // searched after the including file's own, before the shipped library
    size_t include_count;
    Buffer *listing; // receives a listing unless NULL
} AssemblyOptions;

typedef struct Assembly {
    Image image;
    Symbols *symbols;
} Assembly;

// `options` may be NULL. An error reads "file:line:column: message", followed by the source line.
bool assemble_file(const char *path, const AssemblyOptions *options, Assembly *assembly, Error *error);
bool assemble_text(const char *name, const char *text, size_t size, const AssemblyOptions *options,
                   Assembly *assembly, Error *error);

// Writes the image to `path` and the symbols beside it.
bool assembly_write(const char *path, const Assembly *assembly, Error *error);
void assembly_free(Assembly *assembly);

#endif
