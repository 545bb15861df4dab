// A linked WebAssembly module to NOP assembly. docs/c-compiler.md describes the code that results.
#ifndef TOOLCHAIN_WASM_TRANSLATE_H
#define TOOLCHAIN_WASM_TRANSLATE_H

#include "toolchain/wasm/runtime.h"

typedef struct Symbols Symbols;

// Between fewer instructions and less code.
typedef enum Preference { FOR_BALANCE, FOR_SPEED, FOR_SIZE } Preference;

typedef struct TranslateInput {
    const char *path; // for messages
    const Buffer *module;
    const Runtime *runtime;
    uint32_t stack_bytes; // that the heap must leave to the stack, or 0 for the default
    Preference preference;
} TranslateInput;

typedef struct FunctionFacts {
    char label[256];
    uint32_t stack_bytes;
} FunctionFacts;

typedef struct DataFacts {
    char name[256];
    uint32_t bytes;
} DataFacts;

typedef struct Translation {
    Buffer assembly;
    Symbols *symbols; // of that assembly, with debug information; NULL if the module has none
    Buffer functions; // FunctionFacts, in the order of the code; the label $tables follows the last
    Buffer objects;   // DataFacts
    uint64_t static_bytes, stack_bytes; // which together make the data of a process
    bool lacks_child;                   // the program spawns, but was linked without __nop_child
} Translation;

// Free the translation whether or not this succeeds.
bool wasm_translate(const TranslateInput *input, Translation *translation, Error *error);
void translation_free(Translation *translation);

#endif
