// C values as text, as gdb prints them.
#ifndef SIM_DEBUG_C_PRINT_H
#define SIM_DEBUG_C_PRINT_H

#include "sim/debug/c/value.h"

#define VALUE_FORMATS "xduotzcfas"

typedef enum PrintStyle {
    STYLE_PRINT,    // a pointer has its type before it, and memory that cannot be read is an error
    STYLE_LOCALS,   // as in `info locals`
    STYLE_ARGUMENT, // as in a backtrace, where all but scalars are "..."
} PrintStyle;

// `format` is one of VALUE_FORMATS, or 0. The text has no control characters.
bool value_format(const View *view, Value value, char format, PrintStyle style, Buffer *text, Error *error);

// Nothing for the machine's numbers.
void value_type_name(Value value, Buffer *text);

#endif
