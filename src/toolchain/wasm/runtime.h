// What the translator adds to a program, as shipped in share/nopsim/c.
#ifndef TOOLCHAIN_WASM_RUNTIME_H
#define TOOLCHAIN_WASM_RUNTIME_H

#include "support/buffer.h"

// The assembly routines that translated code uses: X(name, file and label).
// Each may use those that follow it.
#define ROUTINES(X)                       \
    X(START, "start")                     \
    X(READ_TABLE, "read_table")           \
    X(SETJMP, "setjmp")                   \
    X(LONGJMP, "longjmp")                 \
    X(READ_PART, "read_part")             \
    X(READ_UNALIGNED, "read_unaligned")   \
    X(HEAP_GROW, "heap_grow")             \
    X(HEAP_ROOM, "heap_room")             \
    X(LOAD_PART, "load_part")             \
    X(LOAD_UNALIGNED, "load_unaligned")   \
    X(STORE_UNALIGNED, "store_unaligned") \
    X(STORE_BYTES, "store_bytes")         \
    X(STORE_BYTE, "store_byte")           \
    X(STORE_HALF, "store_half")           \
    X(MULTIPLY_HIGH, "multiply_high")

typedef enum Routine {
#define X(name, text) ROUTINE_##name,
    ROUTINES(X)
#undef X
        ROUTINE_COUNT
} Routine;

const char *routine_name(Routine routine);
bool routine_is_called_by(Routine routine, const char *assembly);

typedef struct RoutineFile {
    char name[64];
    Buffer text; // ends in a 0
} RoutineFile;

typedef struct Runtime {
    Buffer soft;     // the module of runtime/soft
    Buffer routines; // RoutineFile: those above in their order, then those that stand in for C functions
} Runtime;

static inline const char *runtime_text(const Runtime *runtime, Routine routine) {
    return ((const RoutineFile *)runtime->routines.data)[routine].text.data;
}

// The routine that stands in for the function of this name, or NULL.
const RoutineFile *runtime_replacement(const Runtime *runtime, const char *name);

// Free it whether or not this succeeds.
bool runtime_read(const char *directory, Runtime *runtime, Error *error);
void runtime_free(Runtime *runtime);

#endif
