// The text of source files, read when first shown.
#ifndef SIM_DEBUG_TEXT_SOURCES_H
#define SIM_DEBUG_TEXT_SOURCES_H

#include "toolchain/asm/assembler.h"

// All zeros is an empty set.
typedef struct Sources {
    Buffer files;
} Sources;

typedef struct SourceText {
    const char *text; // not terminated; NULL past the last line
    int length;
} SourceText;

// Looks for the file where the program was built, and then from the working directory. Appends its absolute
// path.
bool sources_find(const Assembly *program, const char *file, Buffer *path);

bool sources_line(Sources *sources, const Assembly *program, const char *file, uint32_t line,
                  SourceText *text, Error *error);
void sources_free(Sources *sources);

#endif
