// Two edits to LLVM's textual IR, between clang's front end and its optimiser. They only add to the text, and
// leave alone what they do not recognise.
#ifndef TOOLCHAIN_WASM_DEBUG_LLVM_TEXT_H
#define TOOLCHAIN_WASM_DEBUG_LLVM_TEXT_H

#include <string.h>

#include "support/buffer.h"

// Left alone, the optimiser and the linker delete, split or shrink static variables, and a debugger cannot
// show them. This keeps the small ones as they are. It is done with or without -g, which must not change the
// code.
bool llvm_keep_variables(Buffer *text);

// Clang's DWARF for WebAssembly loses a variable at the end of the basic block that assigned it. One that is
// never assigned again can be followed further: this gives those an annotation in their debug information.
bool llvm_annotate_unchanging(Buffer *text);
#define UNCHANGING_ANNOTATION "nopcc.unchanging"

static inline const char *llvm_next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

// Where the text stands in the line, or NULL.
static inline const char *llvm_find_in_line(const char *line, const char *text) {
    return memmem(line, strcspn(line, "\n"), text, strlen(text));
}

static inline bool llvm_begins(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

// With its @, % or !.
static inline size_t llvm_name_length(const char *name) {
    if (name[1] == '"') return 2 + strcspn(name + 2, "\"\n") + (name[2 + strcspn(name + 2, "\"\n")] == '"');
    return 1 + strspn(name + 1, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-$._");
}

#endif
