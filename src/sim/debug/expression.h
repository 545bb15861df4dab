// Expressions as in C: over a C program's variables, a thread's registers, its unit's memory and the
// program's labels. Evaluating changes nothing but the View's buffers, so several host threads may do it at
// once.
#ifndef SIM_DEBUG_EXPRESSION_H
#define SIM_DEBUG_EXPRESSION_H

#include "sim/debug/c/inspect.h"
#include "sim/debug/c/print.h"

// Evaluates the longest expression at the start of `*text`, and moves past it and any blanks.
bool expression_evaluate(const View *view, const char **text, Value *value, Error *error);

// Whether all of the text is an expression with known names. It needs no thread.
bool expression_check(const View *view, const char *text, Error *error);

// The type that all of the text names or has, as gdb's `whatis`, or with `expand` as its `ptype`.
bool expression_describe_type(const View *view, const char *text, bool expand, Buffer *description,
                              Error *error);

bool value_truth(const View *view, Value value, bool *truth, Error *error);

// Reads a value afresh from the place that it has.
bool value_reload(const View *view, Value *value, Error *error);

// Appends bytes that differ exactly if the value does.
bool value_bytes(const View *view, Value value, Buffer *bytes, Error *error);

// The words that hold the value, if it has a fixed place in memory.
bool value_words(const View *view, Value value, WordRange *words);

// The word of memory that the value points to.
bool value_word_address(Value value, uint32_t *address, Error *error);

// The C address of an object.
static inline bool value_address(Value value, Word *address) {
    *address = value.object.address;
    return value.home == HOME_OBJECT;
}

// The byte of the thread's unit that a C address means, if the program can reach it.
bool c_address_to_byte(const View *view, Word address, uint32_t *unit_byte);

// The length of the label or variable name at the start of the text.
size_t name_length(const char *text);

enum { MAX_NAME = 512 };

// Spells out a name, which may be a local one of the function at `here`. Too long a name is cut.
void name_in_full(const char *text, size_t length, const Location *here, char full[MAX_NAME]);

#endif
