// Values as the user sees them: C's as gdb prints them, the machine's as words.
#ifndef SIM_DEBUG_TEXT_VALUE_TEXT_H
#define SIM_DEBUG_TEXT_VALUE_TEXT_H

#include "sim/debug/expression.h"

void character_append(Buffer *text, Word code, char quote);
void word_append_as(Buffer *text, Word word, char format);

// With the format 0, each value has its usual one.
bool value_append(Buffer *text, const View *view, Value value, char format, PrintStyle style, Error *error);

// The same, but puts the reason in its place if it cannot be read.
void value_append_or_explain(Buffer *text, const View *view, Value value, char format, PrintStyle style);

// Appends a NamedValue for each assembly variable in the thread's data region. Gives how many the program
// has.
size_t assembly_variables_list(const View *view, Buffer *variables);

#endif
