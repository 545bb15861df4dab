// Characters and strings, as gdb prints them.
#ifndef SIM_DEBUG_C_PRINT_TEXT_H
#define SIM_DEBUG_C_PRINT_TEXT_H

#include "sim/debug/c/evaluator.h"

// At most so many elements of a value are shown, and more than so many equal ones in a row are counted
// instead.
enum { MAX_ELEMENTS = 200, MAX_REPEATS = 10 };

// What stands before the quotes of this type's characters, such as "" or "L"; NULL if it is no character
// type.
const char *character_prefix(CType type);

// 65 'A'
void append_character(Buffer *text, const char *prefix, Wide code, uint32_t size);

// An array of characters, or the string that begins at a character in memory.
bool append_array_text(Evaluator *evaluator, Buffer *text, const Value *array);
void append_string_at(Evaluator *evaluator, Buffer *text, Value first);

#endif
