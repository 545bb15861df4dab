// What nopcc does to and learns from LLVM's textual IR for the debugger's sake. The edits come between
// clang's front end and its optimiser. They only add to the text, and leave alone what they do not recognise.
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

static inline bool llvm_describes_variables(Buffer *text) {
    return strstr(buffer_text(text), "!DILocalVariable(");
}

// With this option, clang's messages tell for which variables its DWARF is wrong. The function takes that
// part out of them, and lists those variables in a section of the object, unless its path is NULL.
#define LLVM_DUMP_OPTION "-print-before=wasm-reg-coloring"
bool llvm_note_misplaced(Buffer *messages, const char *object_path, Error *error);
#define MISPLACED_SECTION "nopcc.misplaced"
#define MISPLACED_ENTRY "<%.*s:%d>" // the name, and the line of its declaration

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
