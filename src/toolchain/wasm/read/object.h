// Object files, which have yet to be linked, and archives of them.
#ifndef TOOLCHAIN_WASM_READ_OBJECT_H
#define TOOLCHAIN_WASM_READ_OBJECT_H

#include "support/buffer.h"

bool wasm_is_object(const Buffer *file);

// Adds a section with the names of the object's functions. The linker joins such sections, and the translator
// keeps every variable of those functions in memory, where a debugger finds it.
#define UNOPTIMISED_SECTION "nopcc.unoptimised"
bool wasm_mark_unoptimised(Buffer *object, Error *error);

typedef struct Member {
    const char *path;
    Buffer contents;
} Member;

// Appends an archive with the index that wasm-ld needs. Definitions become weak unless their names begin with
// two underscores, so that a program may bring its own strlen and still use the rest of that member.
bool wasm_pack_library(Member *members, size_t count, Buffer *archive, Error *error);

#endif
